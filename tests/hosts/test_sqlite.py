"""The extension in the real sqlite3 shell."""

import json
import random
import shutil
from contextlib import closing

import pytest
from program import BUILD, bfs, code_blocks
from sqlite_shell import HOPS, Shell, plain_writer


def test_the_documented_example(db):
    for block in code_blocks("docs/sqlite.md", "sql"):
        expected = [line.split("--> ")[1] for line in block.splitlines() if "--> " in line]
        assert db(block.replace(".load build/", f".load {BUILD}/")).splitlines() == expected


def test_null_means_no_path_or_no_vertex(chain):
    assert chain("INSERT INTO knows VALUES (8, 9), (NULL, 1), (4, NULL);") == ""
    assert [chain.distance(*pair) for pair in [(1, 4), (1, 9), (1, 77), ("NULL", 1)]] == [
        "3",
        "",
        "",
        "",
    ]
    assert "both source" in chain("SELECT * FROM hops;")
    assert (
        chain("SELECT target FROM hops WHERE source = 1 AND target IN (2, 3, 4) AND distance < 3;")
        == "2\n3"
    )
    assert (
        chain(
            "SELECT count(*) FROM hops WHERE (source = 1 AND target = 2) OR (source = 2 AND target = 4);"
        )
        == "2"
    )


def test_an_edge_lasts_while_any_row_spells_it(chain):
    chain(
        "INSERT INTO knows VALUES ('3', 2.0), (4, x'00ff'), (x'00ff', -7), (-7, 1.5); DELETE FROM knows WHERE a = 2;"
    )
    assert json.loads(chain("SELECT rockhop_path('hops', 1, 1.5);")) == [
        1,
        2,
        3,
        4,
        "x'00ff'",
        -7,
        "1.5",
    ]
    chain("DELETE FROM knows WHERE a = '3';")
    assert chain.distance(1, 4) == ""


def test_weights_fall_and_rise_and_bad_ones_are_named(db):
    db("CREATE TABLE knows(a, b, w); INSERT INTO knows VALUES (1,2,0.1),(2,3,0.2),(2,3,5);")
    assert db(HOPS.format(", weight=w, directed=1, memory='64M'")) == ""
    assert (db.distance(1, 3), db.distance(3, 1)) == ("0.3", "")
    db("UPDATE knows SET w = 9 WHERE w = 0.2;")
    assert db.distance(1, 3) == "5.1"
    db("INSERT INTO knows VALUES (1, 3, -1);")
    assert "from '1' to '3' has a bad weight" in db.distance(1, 3)
    db("UPDATE knows SET w = 2 WHERE w < 0;")
    assert db.distance(1, 3) == "2.0"


def test_uncommitted_rows_never_reach_the_index(chain):
    chain(
        "INSERT INTO knows VALUES (4, 5); CREATE TABLE other(x); BEGIN; INSERT INTO other VALUES (1);"
    )
    assert chain.distance(1, 5) == "4"
    chain("SAVEPOINT s; INSERT INTO knows VALUES (1, 5);")
    assert "not committed" in chain.distance(1, 5)
    chain("ROLLBACK TO s;")
    assert chain.distance(1, 5) == "4"


def test_names_are_quoted(db):
    name, table = 'h"; DROP TABLE x;/..', "my 'edges'"
    quoted = name.replace('"', '""')
    assert (
        db(f"""CREATE TABLE "{table}"("from", "t""o"); INSERT INTO "{table}" VALUES (1, 2);
        CREATE VIRTUAL TABLE "{quoted}" USING rockhop(edges="{table}", source=[from], target='t"o');
        INSERT INTO "{table}" VALUES (2, 3); SELECT rockhop_distance('{name}', 1, 3);""")
        == "2"
    )
    assert "no such column" in db(
        f"""CREATE VIRTUAL TABLE g USING rockhop(edges="{table}", source=a, target=b);"""
    )


def test_drop_table_removes_everything_unless_rolled_back(chain, tmp_path):
    assert chain("BEGIN; DROP TABLE hops; ROLLBACK;") == ""
    assert chain.distance(1, 4) == "3"
    assert chain("DROP TABLE hops; SELECT name FROM sqlite_master;") == "knows"
    assert [path.name for path in tmp_path.iterdir()] == ["host.db"]


def test_a_schema_change_that_could_hide_rows_is_refused_until_rebuild(chain):
    assert chain.distance(1, 4) == "3"
    plain_writer(
        chain.path,
        "CREATE UNIQUE INDEX one ON knows(a); INSERT OR REPLACE INTO knows VALUES (2, 9);",
    )
    assert "'rebuild'" in chain.distance(1, 4)
    assert chain("INSERT INTO hops(command) VALUES ('rebuild');") == ""
    assert (chain.distance(1, 4), chain.distance(1, 9)) == ("", "2")


def test_the_shadow_table_stays_small(chain):
    many = "WITH n(i) AS (VALUES (5) UNION ALL SELECT i + 1 FROM n WHERE i < 150000) SELECT i, i / 2 FROM n"
    plain_writer(chain.path, f"INSERT INTO knows {many};")
    assert int(chain("SELECT count(*) FROM hops_changes;")) < 102000
    assert chain.distance(1, 1 << 17) == "18"
    chain("INSERT INTO knows VALUES (1, 4); INSERT INTO hops(command) VALUES ('trim');")
    assert chain("SELECT count(*) FROM hops_changes;") == "1"
    assert chain.distance(1, 1 << 17) == "16"


def test_a_restored_database_or_a_lost_folder_heals(chain, tmp_path):
    shutil.copy(chain.path, tmp_path / "old.db")
    chain("INSERT INTO knows VALUES (1, 4);")
    assert chain.distance(1, 4) == "1"
    chain.restart()
    # The older copy goes on differently, to the same row number.
    plain_writer(tmp_path / "old.db", "INSERT INTO knows VALUES (1, 3);")
    chain(f".restore {tmp_path}/old.db")
    assert chain.distance(1, 4) == "2"
    chain.restart()
    shutil.rmtree(tmp_path / "host.db-rockhop-hops")
    assert chain.distance(1, 4) == "2"


def test_several_connections_in_one_process(chain):
    chain("PRAGMA journal_mode = WAL; BEGIN;")
    assert chain.distance(1, 4) == "3"
    chain(
        f".connection 1\n.open {chain.path}\n.load {BUILD}/rockhop_sqlite\nINSERT INTO knows VALUES (1, 4);"
    )
    assert chain.distance(1, 4) == "1"
    chain(".connection 0")
    assert chain.distance(1, 4) == "3"
    chain("COMMIT;")
    assert chain.distance(1, 4) == "1"
    with closing(Shell(chain.path)) as other_process:
        assert other_process.distance(1, 4) == "1"


def test_a_database_in_memory():
    with closing(Shell(":memory:")) as db:
        db(
            "CREATE TABLE knows(a, b);"
            + HOPS.format("")
            + "INSERT INTO knows VALUES (1, 2), (2, 3);"
        )
        assert db.distance(1, 3) == "2"


def random_statement(rng):
    def end():
        return rng.choice(["NULL", *map(str, range(25))])

    row, tag = rng.randrange(60), rng.randrange(80)
    return rng.choice(
        [
            f"INSERT OR IGNORE INTO knows(a, b, tag) VALUES ({end()}, {end()}, {tag}), ({end()}, {end()}, NULL);",
            f"INSERT OR REPLACE INTO knows VALUES ({row}, {end()}, {end()}, {tag});",
            f"UPDATE knows SET b = {end()} WHERE id % 17 = {row % 17};",
            f"UPDATE OR REPLACE knows SET tag = {tag}, id = {rng.randrange(60)} WHERE id = {row};",
            f"DELETE FROM knows WHERE a = {end()};",
        ]
    )


def check_against_bfs(db, rng, directed, may_refuse=False):
    rows = db("SELECT a, b FROM knows WHERE a NOT NULL AND b NOT NULL;")
    source = str(rng.randrange(25))
    depths = bfs((line.split("|") for line in rows.splitlines()), source, directed)
    answers = db(
        f"SELECT n.value, h.distance FROM generate_series(0, 24) n JOIN hops h ON h.source = {source} AND h.target = n.value;"
    )
    if not (may_refuse and "not committed" in answers):
        assert answers.splitlines() == [f"{v}|{depths.get(str(v), '')}" for v in range(25)]


@pytest.mark.parametrize("seed", range(4))
def test_random_transactions_agree_with_a_bfs(db, seed):
    rng, directed = random.Random(seed), seed % 2
    db(f"PRAGMA journal_mode = {'WAL' if seed < 2 else 'DELETE'};")
    db(
        "CREATE TABLE knows(id INTEGER PRIMARY KEY, a, b, tag UNIQUE);"
        + HOPS.format(f", directed={directed}")
    )
    for _ in range(120):
        script = "".join(random_statement(rng) for _ in range(3))
        choice = rng.randrange(10)
        if choice < 2:
            plain_writer(db.path, script)
        elif choice < 3:
            db.send(f"BEGIN; {script} COMMIT; SELECT rockhop_distance('hops', 1, 2);" * 20)
            db.process.stdout.read(rng.randrange(20))
            db.restart(kill=True)
        else:
            assert db(f"BEGIN; {script} SAVEPOINT s; {random_statement(rng)}") == ""
            check_against_bfs(db, rng, directed, may_refuse=True)
            assert (
                db(rng.choice(["COMMIT;", "COMMIT;", "ROLLBACK;", "ROLLBACK TO s; COMMIT;"])) == ""
            )
        if rng.random() < 0.7:
            check_against_bfs(db, rng, directed)
    assert db("INSERT INTO hops(command) VALUES ('verify');") == ""


def test_metrics_are_text_for_prometheus(chain):
    assert chain.distance(1, 4) == "3"
    assert 'rockhop_query_seconds_count{index="hops"} 1' in chain("SELECT rockhop_metrics('hops');")

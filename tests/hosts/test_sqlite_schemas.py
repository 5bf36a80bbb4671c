"""Schemas, and changes to them, that could hide a row from the extension's triggers."""

import sqlite3
import subprocess
import tarfile
from contextlib import closing

import pytest
from program import ROOT
from sqlite_shell import HOPS, Shell, plain_writer

REBUILD = "INSERT INTO hops(command) VALUES ('rebuild');"
VERIFY = "INSERT INTO hops(command) VALUES ('verify');"
STOPPER = "CREATE {} TRIGGER stop_{} AFTER {} ON knows BEGIN SELECT RAISE({}); END;"


def saved_objects(path):
    with closing(sqlite3.connect(path)) as connection:
        rows = connection.execute(
            "SELECT sql FROM sqlite_master WHERE tbl_name = 'knows' AND type <> 'table'"
        )
        return "".join(f"{sql};" for (sql,) in rows)


def twelve_steps(path):
    return f"""CREATE TABLE new_knows(a, b, since);
        INSERT INTO new_knows SELECT a, iif(a = 1, 4, b), 0 FROM knows;
        DROP TABLE knows; ALTER TABLE new_knows RENAME TO knows; {saved_objects(path)}"""


def identity(tmp_path):
    """It differs after each load."""
    return (tmp_path / "host.db-rockhop-hops/ROCKHOP").read_bytes()[12:20]


@pytest.mark.parametrize("restart", [False, True])
def test_the_twelve_steps_with_rows_changed_on_the_way(chain, restart):
    assert chain.distance(1, 4) == "3"
    plain_writer(chain.path, f"BEGIN; {twelve_steps(chain.path)} COMMIT;")
    if restart:
        chain.restart()
    assert chain.distance(1, 4) == "1"


def test_the_twelve_steps_are_refused_until_they_commit(chain):
    assert chain(f"BEGIN; {twelve_steps(chain.path)}") == ""
    assert "not committed" in chain.distance(1, 4)
    assert chain("ROLLBACK;") == ""
    assert chain.distance(1, 4) == "3"


def test_an_edited_dump(chain):
    # The second dump has the same schema as the first, down to its version.
    for old, new, distance in [("(1,2)", "(1,3)", "2"), ("(1,3)", "(1,4)", "1")]:
        dump = chain(".dump").replace(f"knows VALUES{old}", f"knows VALUES{new}")
        chain.close()
        chain.path.unlink()
        subprocess.run(["sqlite3", chain.path], input=dump, text=True, check=True)
        chain.__init__(chain.path)
        assert chain.distance(1, 4) == distance


def test_a_unique_index_that_comes_and_goes_between_two_queries(chain):
    assert chain.distance(1, 4) == "3"
    plain_writer(
        chain.path,
        """CREATE UNIQUE INDEX one ON knows(a); REPLACE INTO knows VALUES (2, 9); DROP INDEX one;
        CREATE TABLE x(y); CREATE TABLE z(y);""",
    )
    assert (chain.distance(1, 4), chain.distance(1, 9)) == ("", "2")


def test_other_changes_of_the_schema_cost_no_load(chain, tmp_path):
    loaded = identity(tmp_path)
    for change in [
        "CREATE TABLE x(y);",
        "VACUUM;",
        "DROP TABLE x;",
        "BEGIN; CREATE TABLE x(y); DROP TABLE x;",
    ]:
        assert chain(change) == ""
        assert chain.distance(1, 4) == "3"
    assert identity(tmp_path) == loaded


@pytest.mark.parametrize(
    ("columns", "change"),
    [
        ("g AS (a + 100 * x) UNIQUE", "UPDATE OR REPLACE knows SET a = 2, b = 9 WHERE a = 7"),
        (
            "h AS (x + 1), g AS (a + h) STORED UNIQUE",
            "UPDATE OR REPLACE knows SET a = 2 WHERE a = 7",
        ),
        (
            "y NOT NULL DEFAULT 0, g AS (a + y) UNIQUE",
            "REPLACE INTO knows(a, b, y) VALUES (2, 9, NULL)",
        ),
        (
            "id INTEGER PRIMARY KEY, g AS (10 * id + a) UNIQUE",
            "REPLACE INTO knows(a, b) VALUES (-28, 9)",
        ),
        ("_rowid_", "REPLACE INTO knows(rowid, a, b) VALUES (2, 8, 9)"),
    ],
)
def test_replace_through_a_key_that_a_trigger_does_not_plainly_see(db, columns, change):
    create = f"CREATE TABLE knows(a, b, x DEFAULT 0, {columns});"
    assert (
        db(f"{create} INSERT INTO knows(a, b) VALUES (1,2),(2,3),(3,4),(7,8);" + HOPS.format(""))
        == ""
    )
    assert db.distance(1, 4) == "3"
    plain_writer(db.path, change)
    assert db("SELECT count(*) FROM knows WHERE b = 3;") == "0"
    assert db.distance(1, 4) == ""


@pytest.mark.parametrize("scope", ["", "TEMP"])
@pytest.mark.parametrize("how", ["IGNORE", "FAIL, 'stop'"])
def test_a_users_trigger_that_stops_the_later_ones(chain, scope, how):
    assert (
        chain(
            "".join(
                STOPPER.format(scope, event, event, how) for event in ("INSERT", "UPDATE", "DELETE")
            )
        )
        == ""
    )
    for change, distance in [
        ("INSERT INTO knows VALUES (1, 3);", "2"),
        ("UPDATE knows SET b = 4 WHERE a = 1 AND b = 3;", "1"),
        ("DELETE FROM knows WHERE a = 1 AND b = 4;", "3"),
    ]:
        chain(change)
        assert chain.distance(1, 4) == distance


def test_such_a_trigger_is_refused_until_rebuild_where_an_end_is_the_rowid(db):
    db(
        "CREATE TABLE knows(a INTEGER PRIMARY KEY, b); INSERT INTO knows VALUES (1, 0);"
        + HOPS.format("")
    )
    db(STOPPER.format("", "it", "INSERT", "IGNORE") + "INSERT INTO knows(b) VALUES (1);")
    assert "'stop_it' can stop" in db.distance(2, 0)
    assert db(REBUILD) == ""
    db.restart()
    assert db.distance(2, 0) == "2"
    db("INSERT INTO knows(b) VALUES (2);")
    assert db.distance(3, 0) == "3"


def test_a_users_trigger_can_ask_before_its_row_changes(db):
    guard = """CREATE TRIGGER no_cycles BEFORE INSERT ON knows
        WHEN rockhop_distance('hops', NEW.b, NEW.a) NOT NULL BEGIN SELECT RAISE(ABORT, 'a cycle'); END;"""
    assert db("CREATE TABLE knows(a, b);" + guard + HOPS.format(", directed=1")) == ""
    assert db("INSERT INTO knows VALUES (1, 2);\nINSERT INTO knows VALUES (2, 3);") == ""
    assert "a cycle" in db("INSERT INTO knows VALUES (3, 1);")


@pytest.mark.parametrize(
    ("change", "edge"),
    [
        ("INSERT INTO knows VALUES (1, 3, 1);", "'1' to '3'"),
        ("DELETE FROM knows WHERE a = 2;", "'2' to '3'"),
        ("UPDATE knows SET w = 2 WHERE w = 1 AND a = 1;", "'1' to '2'"),
    ],
)
def test_verify_finds_what_no_trigger_saw(db, change, edge):
    rows = "INSERT INTO knows VALUES (1,2,1),(2,1,5),(2,3,1),(3,3,1),(NULL,1,1),('x',3,0.5);"
    assert db(f"CREATE TABLE knows(a, b, w); {rows}" + HOPS.format(", weight=w") + VERIFY) == ""
    db(f".dbconfig enable_trigger off\n{change}\n.dbconfig enable_trigger on")
    said = db(VERIFY)
    assert "differs" in said and (edge in said or "'2' to '1'" in said)
    assert db(REBUILD + VERIFY) == ""


def test_rebuild_takes_a_new_table_of_the_old_name(chain):
    chain(
        "ALTER TABLE knows RENAME TO old; CREATE TABLE knows(a, b); INSERT INTO knows VALUES (1, 4);"
    )
    assert "'rebuild'" in chain.distance(1, 4)
    assert chain(REBUILD + "INSERT INTO old VALUES (4, 5); INSERT INTO knows VALUES (4, 6);") == ""
    assert (chain.distance(1, 5), chain.distance(1, 6)) == ("", "2")
    assert chain("DROP TABLE hops; SELECT name FROM sqlite_master;") == "old\nknows"


@pytest.mark.parametrize(
    "mine",
    [
        'CREATE INDEX "hops_ends" ON "knows"("a", "b");',
        "CREATE INDEX hops_ends ON knows(b);",
        "CREATE TABLE hops_ends(x);",
    ],
)
def test_the_users_own_objects_are_left_alone(db, mine):
    schema = db(f"CREATE TABLE knows(a, b); {mine}\n.schema")
    assert db(HOPS.format("") + REBUILD + "INSERT INTO knows VALUES (1, 2);") == ""
    assert db.distance(1, 2) == "1"
    assert db("DROP TABLE hops;\n.schema") == schema


def test_a_users_table_is_not_taken_for_the_table_of_changes(db):
    db("CREATE TABLE knows(a, b); CREATE TABLE hops_changes(id, source, target, token);")
    assert "is taken" in db(HOPS.format(""))
    assert db("SELECT count(*) FROM hops_changes;") == "0"


def test_a_limit_that_is_text_is_a_number(chain):
    ask = "SELECT group_concat(target) FROM hops WHERE source = 1 AND target IN (2, 3, 4) AND {};"
    assert chain(ask.format("distance <= '2'")) == "2,3"
    assert chain(ask.format("distance > '1.5'")) == "3,4"


@pytest.fixture
def stored(tmp_path, request):
    with tarfile.open(ROOT / f"tests/stored/{request.param}-sqlite.tar.xz") as archive:
        archive.extractall(tmp_path)
    with closing(Shell(tmp_path / "host.db")) as shell:
        yield shell


@pytest.mark.parametrize("stored", ["v1", "v2"], indirect=True)
def test_a_stored_database_goes_on(stored, tmp_path):
    loaded = identity(tmp_path)
    assert stored.distance(1, "'five'") == "4"
    stored("REPLACE INTO knows VALUES (2, 1, 4, NULL);")
    assert stored.distance(1, "'five'") == "2"
    assert identity(tmp_path) == loaded
    assert (
        stored(VERIFY + "DROP TABLE hops; SELECT name FROM sqlite_master WHERE sql NOT NULL;")
        == "knows"
    )


@pytest.mark.parametrize("stored", ["v1"], indirect=True)
def test_the_triggers_of_version_1_are_refused_behind_one_that_can_stop_them(stored):
    stored(STOPPER.format("", "it", "DELETE", "IGNORE") + "DELETE FROM knows WHERE a = 2;")
    assert "'rebuild'" in stored.distance(1, 4)
    assert stored(REBUILD) == ""
    assert (stored.distance(1, 4), stored.distance(1, 2)) == ("", "1")
    assert stored("DROP TABLE hops; SELECT name FROM sqlite_master WHERE name LIKE 'hops%';") == ""

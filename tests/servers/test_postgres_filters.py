"""An index of the rows that pass a condition."""

import random
import re

import pytest
from postgres_helpers import hops, no_answer, refused, status
from program import ROOT, bfs, code_blocks

CREATE = "SELECT rockhop.create_index('hops', 'moves', 'a', 'b', filter => %s)"
MOVES = """CREATE TABLE moves (a int, b int, kind text DEFAULT 'pays', deleted bool DEFAULT false);
           INSERT INTO moves VALUES (1, 2), (2, 4); INSERT INTO moves VALUES (1, 4, 'likes')"""


@pytest.mark.parametrize("key", ["", ", PRIMARY KEY (a, b)"])
def test_rows_are_followed_in_and_out(connect, key):
    rng, sessions = random.Random(1), [connect(), connect()]
    db = sessions[0]
    db(f"CREATE TABLE moves (a int, b int, source text, deleted bool{key})")
    db(CREATE, "moves.source = 'pays' AND NOT deleted -- why")
    for _ in range(120):
        a, b = rng.randrange(12), rng.randrange(12)
        kind, deleted = rng.choice(["'pays'", "'pays'", "'likes'", "NULL"]), rng.random() < 0.2
        changes = [
            f"INSERT INTO moves VALUES ({a}, {b}, {kind}, {deleted}) ON CONFLICT DO NOTHING",
            f"UPDATE moves SET source = {kind} WHERE a = {a}",
            f"UPDATE moves SET deleted = NOT deleted WHERE b = {b}",
            f"DELETE FROM moves WHERE a = {a} AND b < {b}",
        ]
        change = ";".join(rng.choices(changes, [4, 2, 1, 1], k=2))
        rng.choice(sessions)(f"BEGIN; {change}; {rng.choice(['COMMIT', 'COMMIT', 'ROLLBACK'])}")
        edges = db.rows("SELECT a, b FROM moves WHERE source = 'pays' AND NOT deleted")
        assert dict(db.rows("SELECT * FROM rockhop.within('hops', %s, 99)", a)) == bfs(edges, a)


def test_a_filter_is_checked_as_for_a_partial_index(db):
    db(MOVES)
    for condition, words in [
        ("random() > 0", "IMMUTABLE"),
        ("a IN (SELECT 1)", "subquery"),
        ("count(*) > 0", "aggregate"),
        ("a", "must be type boolean"),
        ("colour = 1", "does not exist"),
        ("xmin <> '0'", "system column"),
        ("moves IS NOT NULL", "whole row"),
        ("true) OR (true", "syntax error"),
        ("true; DROP TABLE moves", "no statement"),
    ]:
        refused(db, CREATE, words, condition)
    assert status(db, "state") is None


def test_a_filter_runs_as_the_owner_and_means_what_it_did(connect):
    db = connect()
    db("DO $$ BEGIN CREATE ROLE filterer LOGIN; EXCEPTION WHEN duplicate_object THEN END $$")
    db("CREATE SCHEMA own AUTHORIZATION filterer")
    owner = connect("filterer")
    owner("SET search_path = own; SET DateStyle = 'SQL, DMY';" + MOVES)
    owner(
        "CREATE FUNCTION mine() RETURNS bool IMMUTABLE LANGUAGE sql RETURN current_user = 'filterer'"
    )
    owner(CREATE, "mine() AND kind = 'pays' AND '02/01/2020'::date = '2020-01-02'::date")
    assert hops(db) == 2 and "own.mine()" in status(db, "filter")
    owner("""CREATE OR REPLACE FUNCTION mine() RETURNS bool IMMUTABLE LANGUAGE sql
             RETURN set_config('role', 'none', false) = 'none'""")
    owner("INSERT INTO moves VALUES (4, 5)")
    no_answer(db, "cannot set parameter")


def test_a_column_of_the_filter_that_goes_is_named(db):
    db(MOVES)
    db(CREATE, "kind = 'pays'")
    assert hops(db) == 2
    db("ALTER TABLE moves RENAME kind TO sort")
    no_answer(db, 'column "kind" does not exist')
    db("ALTER TABLE moves ADD kind text DEFAULT 'pays'")
    assert hops(db) == 1


def test_the_example_and_the_readme(db, shared_cluster):
    readme = "CREATE TABLE knows (a int, b int); INSERT INTO knows VALUES (1, 2), (2, 5);\n"
    sql = (ROOT / "docs/examples/trace_payments.sql").read_text()
    sql += readme + code_blocks("README.md", "sql")[0]
    database = db("SELECT current_database()")
    output = shared_cluster.run("psql", "-qAt", "-v", "ON_ERROR_STOP=1", database, stdin=sql)
    assert output.split() == " ".join(re.findall("--> (.*)", sql)).split()

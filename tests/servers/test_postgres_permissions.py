import pytest
from postgres_helpers import CHAIN, hops, no_answer, refused, status

QUESTIONS = [
    "distance('hops', 1, 4)",
    "distances('hops', ARRAY[1], ARRAY[4])",
    "path('hops', 1, 4)",
    "paths('hops', 1, 4)",
    "count_paths('hops', 1, 4)",
    "within('hops', 1, 4)",
    "nearest('hops', 1, ARRAY[4], 1)",
    "matrix('hops', ARRAY[1], ARRAY[4])",
]


@pytest.fixture
def owner(db, connect):
    for role in ("owner", "guest"):
        if not db("SELECT 1 FROM pg_roles WHERE rolname = %s", role):
            db(f"CREATE ROLE {role} LOGIN")
    db("GRANT CREATE ON SCHEMA public TO owner")
    session = connect("owner")
    session(CHAIN)
    return session


@pytest.fixture
def guest(owner, connect):
    return connect("guest")


def test_only_the_owner_makes_and_drops(owner, guest):
    owner("GRANT ALL ON knows TO guest")
    refused(guest, "SELECT rockhop.create_index('mine', 'knows', 'a', 'b')", "must be owner")
    refused(guest, "SELECT rockhop.drop_index('hops')", "must be owner")
    refused(owner, "DELETE FROM rockhop.definitions", "permission denied")
    owner("SELECT rockhop.drop_index('hops')")
    no_answer(guest, "does not exist")


def test_each_question_needs_select(owner, guest):
    owner("GRANT SELECT ON knows TO guest")
    assert all(guest.rows(f"SELECT * FROM rockhop.{question}") for question in QUESTIONS)
    owner("REVOKE SELECT ON knows FROM guest")
    for question in QUESTIONS:
        assert refused(guest, f"SELECT * FROM rockhop.{question}", "needs SELECT on") == "42501"


def test_the_current_role_counts(owner, db):
    assert hops(db) == 3
    db("SET ROLE guest")
    no_answer(db, "permission denied")


def test_row_level_security(owner, guest, db):
    owner("""GRANT SELECT ON knows TO guest; ALTER TABLE knows ENABLE ROW LEVEL SECURITY;
             CREATE POLICY some_rows ON knows USING (a = 1)""")
    no_answer(guest, "row-level security applies")
    assert hops(owner) == 3
    owner("ALTER TABLE knows FORCE ROW LEVEL SECURITY")
    no_answer(owner, "row-level security applies")
    db("VACUUM FULL knows")
    assert hops(db) == 3


def test_an_error_that_quotes_a_row_is_for_readers(owner, guest):
    owner("ALTER TABLE knows ADD w int")
    owner("SELECT rockhop.create_index('costs', 'knows', 'a', 'b', 'w')")
    assert "bad weight" in status(owner, "last_error", "costs")
    assert (status(guest, "state", "costs"), status(guest, "last_error", "costs")) == (
        "failed",
        None,
    )


def test_the_worker_runs_the_owners_code_as_the_owner(owner, shared_cluster):
    owner("""CREATE FUNCTION tell() RETURNS int IMMUTABLE LANGUAGE plpgsql AS $$
               BEGIN RAISE LOG 'told by %', current_user; RETURN 1; END $$;
             CREATE INDEX ON knows ((a + tell()))""")
    owner("DELETE FROM knows WHERE a = 2")
    assert hops(owner) is None
    worker = status(owner, "worker")
    told = [
        line
        for line in shared_cluster.log.read_text(errors="replace").splitlines()
        if f"[{worker}]" in line and "told by" in line
    ]
    assert told
    assert all(line.endswith("told by owner") for line in told)


def test_names_are_never_sql_or_paths(db, shared_cluster):
    name, table = "../'x'; --", '"a ""b""; {}"."%s\'"'
    db(f"""CREATE SCHEMA "a ""b""; {{}}"; CREATE TABLE {table} ("From" int, "to; ""x" int, "select" int);
           INSERT INTO {table} VALUES (1, 2, 5), (2, 4, 1)""")
    db("SELECT rockhop.create_index(%s, %s, 'From', 'to; \"x', 'select')", name, table)
    assert hops(db, index=name) == 6
    db(f'UPDATE {table} SET "select" = 2')
    assert hops(db, index=name) == 4
    assert [path.name for path in shared_cluster.data.glob("pg_rockhop/*")] == [
        status(db, "slot", name)
    ]
    db("SELECT rockhop.drop_index(%s)", name)

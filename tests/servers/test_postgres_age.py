"""Apache AGE as the host. They run where it is installed."""

import json
import random
import re

import pytest
from postgres_helpers import loads, refused
from program import bfs, code_blocks

PEOPLE = 20


@pytest.fixture
def age(db):
    if not db("SELECT 1 FROM pg_available_extensions WHERE name = 'age'"):
        pytest.skip("Apache AGE is not installed")
    return db


@pytest.fixture
def net(age):
    age("""CREATE EXTENSION rockhop_age CASCADE; LOAD 'age'; SET search_path = ag_catalog, public;
           SELECT create_graph('net'); SELECT create_elabel('net', 'KNOWS')""")
    for n in range(PEOPLE):
        cypher(age, f"CREATE (:Person {{n: {n}}})")
    return age


def cypher(session, query, columns=1):
    names = ", ".join(f"c{n} agtype" for n in range(columns))
    rows = session.rows(f"SELECT * FROM cypher('net', $$ {query} $$) AS ({names})")
    return [tuple(json.loads(value or "null") for value in row) for row in rows]


def link(session, u, v, label="KNOWS"):
    cypher(
        session, f"MATCH (a:Person {{n: {u}}}), (b:Person {{n: {v}}}) CREATE (a)-[:{label}]->(b)"
    )


def hops(session, u, v):
    match = f"MATCH (a:Person {{n: {u}}}), (b:Person {{n: {v}}})"
    return cypher(session, f"{match} RETURN rockhop.hops('g', id(a), id(b))")[0][0]


@pytest.mark.parametrize(
    ("labels", "directed"), [(["KNOWS"], False), (None, True), (["KNOWS", "LIKES"], False)]
)
def test_cypher_writes_are_followed(net, shared_cluster, labels, directed):
    chance = random.Random(1)
    link(net, 0, 1, "LIKES")
    link(net, 1, 2, "OWES")
    net("SELECT rockhop.create_age_index('g', 'net', %s, %s)", labels, directed)
    before = loads(shared_cluster)
    for step in range(90):
        u, v = chance.sample(range(PEOPLE), 2)
        if step % 15 == 14:
            cypher(net, f"MATCH (a:Person {{n: {u}}}) DETACH DELETE a")
            cypher(net, f"CREATE (:Person {{n: {u}}})")
        elif step % 5 == 4:
            cypher(net, f"MATCH (:Person {{n: {u}}})-[e]->() DELETE e")
        elif step % 11 == 10:
            cypher(net, f"MATCH (:Person {{n: {u}}})-[e]->() SET e.seen = {step}")
        else:
            link(net, u, v, chance.choice(["KNOWS", "KNOWS", "LIKES", "OWES"]))
        rows = cypher(net, "MATCH (a)-[e]->(b) RETURN id(a), id(b), type(e)", 3)
        edges = {(a, b) for a, b, label in rows if labels is None or label in labels}
        ask = "id(a), id(b), rockhop.hops('g', id(a), id(b)), rockhop.shortest_path('g', id(a), id(b))"
        answers = cypher(net, f"MATCH (a:Person {{n: {v}}}), (b:Person) RETURN {ask}", 4)
        assert len(answers) == PEOPLE
        for a, b, distance, path in answers:
            assert distance == bfs(edges, a, directed).get(b)
            if distance is None:
                assert path is None
                continue
            assert (path[0], path[-1], len(path)) == (a, b, distance + 1)
            assert all(
                bfs(edges, x, directed)[y] == 1 for x, y in zip(path, path[1:], strict=False)
            )
    assert loads(shared_cluster) == before


def test_a_new_label_joins_an_index_of_all(net, shared_cluster):
    net("SELECT rockhop.create_age_index('g', 'net')")
    link(net, 0, 1, "MET")
    assert hops(net, 0, 1) == 1
    cypher(net, "MATCH ()-[e:MET]->() DELETE e")
    assert hops(net, 0, 1) is None


def test_own_writes_and_wrong_names_are_refused(net):
    refused(net, "SELECT rockhop.create_age_index('g', 'web')", 'graph "web" does not exist')
    refused(net, "SELECT rockhop.create_age_index('g', 'net', '{Person}')", "no edge label")
    net("SELECT rockhop.create_age_index('g', 'net')")
    net("BEGIN")
    link(net, 0, 1)
    with pytest.raises(Exception, match="has written to the table"):
        hops(net, 0, 1)
    net("ROLLBACK")
    net("SELECT drop_graph('net', true)")
    assert net("SELECT count(*) FROM rockhop.indexes") == 0


def test_the_manual(age, shared_cluster):
    sql = "".join(block for block in code_blocks("docs/postgres.md", "sql") if "cypher" in block)
    database = age("SELECT current_database()")
    output = shared_cluster.run("psql", "-qAt", "-v", "ON_ERROR_STOP=1", database, stdin=sql)
    assert output.split() == " ".join(re.findall("--> (.*)", sql)).split()

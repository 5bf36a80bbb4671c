"""Conditions, K paths, cycles, the nearest source and a path's edges."""

import math
import uuid

import pytest
from postgres_helpers import refused
from route_checks import KINDS, check_routes, random_graph


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_answers_equal_networkx(db, directed, weighted):
    graph = random_graph(directed, weighted)
    db("CREATE TABLE e (source text, target text, w numeric); CREATE TABLE closed (a text, b text)")
    insert = db.connection.cursor().executemany
    insert("INSERT INTO e VALUES (%s, %s, %s)", list(graph.edges(data="weight")))
    weight = "w" if weighted else None
    db("SELECT rockhop.create_index('g', 'e', weight => %s, directed => %s)", weight, directed)

    def answers(u, v, avoid, avoid_edges, max_degree):
        db("DELETE FROM closed")
        insert("INSERT INTO closed VALUES (%s, %s)", avoid_edges)

        def rows(start, *arguments):
            conditions = "avoid => %s::text[], max_degree => %s, avoid_edges => ARRAY(SELECT c FROM closed c)"
            return db.rows(
                f"SELECT * FROM rockhop.{start}, {conditions})", *arguments, avoid, max_degree
            )

        [(distance,)], [(path,)] = (
            rows("distance('g', %s, %s", u, v),
            rows("path('g', %s, %s", u, v),
        )
        edges = rows("path_edges('g', %s, %s", u, v)
        assert sum(weight for *_, weight in edges) == (distance or 0)
        return (
            math.inf if distance is None else distance,
            path,
            rows("k_paths('g', %s, %s, 5", u, v),
            rows("cycle('g', %s", u)[0][0],
            rows("within_any('g', %s::text[], 'infinity'", [u, v]),
        )

    check_routes(graph, answers)


def test_each_condition_can_come_alone(chain):
    chain("INSERT INTO knows VALUES (1, 5), (5, 4), (5, 6)")
    for conditions, expected in [
        ("avoid => ARRAY[5, NULL]", 3),
        ("ARRAY[5, 2]", None),
        ("max_degree => 2", 3),
        ("avoid_edges => ARRAY[(4, 5)]", 3),
        ("avoid_edges => ARRAY[('5', '4')], max_degree => 9", 3),
        ("avoid => NULL", 2),
    ]:
        assert chain(f"SELECT rockhop.distance('hops', 1, 4, {conditions})") == expected
    assert chain("SELECT rockhop.distance('hops', NULL, 4, avoid => ARRAY[5])") is None
    assert chain("SELECT rockhop.distances('hops', ARRAY[1], ARRAY[4], max_degree => 2)") == [3]
    assert chain("SELECT rockhop.count_paths('hops', 1, 4, max_degree => 1)") == 0
    refused(chain, "SELECT rockhop.path('hops', 1, 4, avoid_edges => ARRAY[(1, 2, 3)])", "two keys")
    refused(chain, "SELECT rockhop.path('hops', 1, 4, max_degree => -1)", "max_degree")


def test_a_value_without_rows_is_a_lone_vertex(chain):
    assert chain.rows("SELECT * FROM rockhop.within_any('hops', ARRAY[9, 1], 1)") == [
        (9, 0, 9),
        (1, 0, 1),
        (2, 1, 1),
    ]
    assert chain.rows("SELECT * FROM rockhop.k_paths('hops', 9, 9, 2)") == [(0, [9])]
    assert chain.rows("SELECT * FROM rockhop.path_edges('hops', 1, 9)") == []
    assert chain("SELECT rockhop.cycle('hops', 9)") is None


def test_edges_between_uuids_are_avoided(db):
    a, b, c = (uuid.UUID(int=n * 7**40) for n in (1, 2, 3))
    db("CREATE TABLE e (source uuid, target uuid); SELECT rockhop.create_index('g', 'e')")
    db("INSERT INTO e VALUES (%s, %s), (%s, %s), (%s, %s)", a, b, b, c, a, c)
    assert db("SELECT rockhop.path('g', %s, %s, avoid_edges => ARRAY[(%s, %s)])", a, c, c, a) == [
        a,
        b,
        c,
    ]


def test_the_k_paths_come_as_they_are_read_and_can_be_stopped(chain):
    chain("INSERT INTO knows SELECT a, b FROM generate_series(1, 40) a, generate_series(1, 40) b")
    assert len(chain.rows("SELECT rockhop.k_paths('hops', 1, 2, 1e15::bigint) LIMIT 100")) == 100
    chain("SET statement_timeout = '20ms'")
    endless = "SELECT count(pg_sleep(0.001)) FROM (SELECT rockhop.k_paths('hops', 1, 2, 1e15::bigint)) AS paths"
    refused(chain, endless, "statement timeout")

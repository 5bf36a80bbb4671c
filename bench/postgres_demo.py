"""Shows a load, a change, a crash and a right answer in a throwaway PostgreSQL cluster."""

import sys
import time

from postgres_cluster import Cluster, Session

VERTICES = 100_000
EDGES = f"""CREATE TABLE knows AS
  SELECT (random() ^ 2 * {VERTICES})::int AS a, (random() * {VERTICES})::int AS b
  FROM generate_series(1, 500000)"""
PLAIN_SEARCH = """WITH RECURSIVE levels (depth, frontier, seen) AS (
    SELECT 0, ARRAY[%s::int], ARRAY[%s::int]
  UNION ALL
    SELECT depth + 1, fresh, seen || fresh FROM levels, LATERAL (SELECT ARRAY(
      SELECT b FROM knows JOIN unnest(frontier) AS v ON a = v
      UNION SELECT a FROM knows JOIN unnest(frontier) AS v ON b = v
      EXCEPT SELECT unnest(seen)) AS fresh) AS next
    WHERE cardinality(frontier) > 0 AND NOT %s = ANY (frontier))
  SELECT depth FROM levels WHERE %s = ANY (frontier)"""


def show(session: Session, sql: str) -> object:
    print(f"=# {sql};", flush=True)
    start = time.perf_counter()
    rows = session.rows(sql)
    answer = " | ".join(map(str, rows[0])) if rows else ""
    print(f"{answer or 'done'}  ({1e3 * (time.perf_counter() - start):.2f} ms)")
    return rows[0][0] if rows else None


def main() -> None:
    source, neighbour, target = 99_000, 98_000, 97_000
    question = f"SELECT rockhop.distance('hops', {source}, {target})"
    with Cluster() as cluster:
        session = cluster.connect()
        session("SELECT setseed(0.5)")
        show(session, "CREATE EXTENSION rockhop")
        show(session, EDGES)
        show(session, "SELECT rockhop.create_index('hops', 'knows', 'a', 'b')")
        show(session, "SELECT name, state, pg_size_pretty(size) FROM rockhop.indexes")
        show(session, question)
        show(session, f"SELECT rockhop.path('hops', {source}, {target})")
        show(session, f"INSERT INTO knows VALUES ({source}, {neighbour}), ({neighbour}, {target})")
        print("-- The server is stopped at once, as in a crash, and started again.")
        cluster.stop("immediate")
        cluster.start()
        session = cluster.connect()
        answer = show(session, question)
        expected = session(PLAIN_SEARCH, source, source, target, target)
        print(f"-- A search of the table in plain SQL gives {expected}.")
        if answer != expected:
            sys.exit("the answers differ")


if __name__ == "__main__":
    main()

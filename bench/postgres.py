"""The PostgreSQL extension beside a look-up by primary key, pgRouting and the program.

It needs `./dev postgres` to have run, and Debian's postgresql-15-pgrouting. Give an edge list with
--social. With --beside, the folder of another build of the extension, as `cmake --install` lays it
out under DESTDIR, it only compares the batches of the two. A cell is the median of the runs, with their range.
"""

import argparse
import random
import re
import statistics
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from common import rockhop, spread, table
from graphs import parse_arguments
from postgres_cluster import Cluster, Session, until

PAIRS = 100_000
POOL = 90
UNRELATED_ROWS = 2_000_000
PGBENCH_SECONDS = 3
STREAM_SECONDS = 20
EDGES_FOR_PGROUTING = "SELECT id, a AS source, b AS target, 1 AS cost FROM knows"


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """In microseconds."""
    start = time.perf_counter()
    result = work()
    return 1e6 * (time.perf_counter() - start), result


class Measurements:
    """Each method gives Rockhop's time and the other side's, in microseconds."""

    def __init__(self, cluster: Cluster, edges: Path, folder: Path) -> None:
        self.cluster, self.db = cluster, cluster.connect()
        self.index, self.pairs_file = folder / "postgres-index", folder / "postgres-pairs"
        rockhop("load", self.index, edges, "--overwrite")
        self.db("CREATE EXTENSION rockhop; CREATE EXTENSION pgrouting CASCADE")
        self.db("CREATE TABLE knows (id serial PRIMARY KEY, a int, b int)")
        with self.db.connection.cursor().copy("COPY knows (a, b) FROM STDIN") as copy:
            for line in edges.read_text().splitlines():
                if line[0].isdigit():
                    copy.write_row(line.split()[:2])
        self.db("SELECT rockhop.create_index('hops', 'knows', 'a', 'b')")
        self.vertices = self.db("SELECT max(greatest(a, b)) + 1 FROM knows")
        self.random = random.Random(1)
        pairs = [self.pair() for _ in range(PAIRS)]
        self.pairs_file.write_text("".join(f"{u} {v}\n" for u, v in pairs))
        self.db("CREATE TABLE pairs (u bigint, v bigint)")
        with self.db.connection.cursor().copy("COPY pairs FROM STDIN") as copy:
            for pair in pairs:
                copy.write_row(pair)
        self.db("VACUUM ANALYZE")

    def pair(self) -> list[int]:
        return self.random.sample(range(self.vertices), 2)

    def pgbench(self, statement: str, clients: int) -> float:
        draw = "".join(f"\\set {name} random(1, {self.vertices - 1})\n" for name in "uv")
        options = ["-n", "-M", "prepared", "-c", clients, "-T", PGBENCH_SECONDS, "-f", "-"]
        report = self.cluster.run("pgbench", *options, stdin=f"{draw}{statement};")
        return 1e6 / float(re.findall(r"tps = ([\d.]+)", report)[0])

    def single(self, clients: int = 1) -> tuple[float, float]:
        ours = self.pgbench("SELECT rockhop.distance('hops', :u, :v)", clients)
        return ours, self.pgbench("SELECT b FROM knows WHERE id = :u", clients)

    def beside_a_look_up(self, session: Callable[[], Session]) -> tuple[float, float]:
        u, v = self.pair()
        first, second = session(), session()
        ours, _ = timed(lambda: first("SELECT rockhop.distance('hops', %s, %s)", u, v))
        return ours, timed(lambda: second("SELECT b FROM knows WHERE id = %s", u))[0]

    def after_unrelated_rows(self) -> tuple[float, float]:
        self.cluster.connect()(
            f"DROP TABLE IF EXISTS other; CREATE TABLE other AS SELECT generate_series(1, {UNRELATED_ROWS})"
        )
        times = self.beside_a_look_up(lambda: self.db)
        until(lambda: self.db("SELECT lag FROM rockhop.indexes") == 0)
        return times

    def pgrouting(self) -> tuple[float, float]:
        pair = self.pair()
        ours, answer = timed(lambda: self.db("SELECT rockhop.distance('hops', %s, %s)", *pair))
        sql = "SELECT agg_cost FROM pgr_bdDijkstraCost(%s, %s::bigint, %s::bigint, false)"
        theirs, expected = timed(lambda: self.db(sql, EDGES_FOR_PGROUTING, *pair))
        if answer != expected:
            sys.exit("the answers differ")
        return ours, theirs

    def beside_the_program(self, sql: str) -> tuple[float, float]:
        ours, total = timed(lambda: self.db(sql))
        run = rockhop("distance", self.index, "--pairs", self.pairs_file, "--warm")
        if total != sum(int(answer) for answer in run.answers if answer.isdigit()):
            sys.exit("the answers differ")
        return ours / PAIRS, run.micros

    def arrays(self) -> tuple[float, float]:
        batch = "SELECT rockhop.distances('hops', array_agg(u), array_agg(v)) FROM pairs"
        return self.beside_the_program(f"SELECT sum(d) FROM unnest(({batch})) AS d")

    def rows(self) -> tuple[float, float]:
        return self.beside_the_program("SELECT sum(rockhop.distance('hops', u, v)) FROM pairs")

    def first_answers(
        self, statement: str, distance: Callable[[Any], bool], pairs: list[list[int]]
    ) -> str:
        """From the return of each commit to that of a query on another connection."""
        reader, micros = self.cluster.connect(), []
        for pair in pairs:
            self.db(statement, *pair)
            start = time.perf_counter()
            answer = reader("SELECT rockhop.distance('hops', %s, %s)", *pair)
            micros.append(1e6 * (time.perf_counter() - start))
            if not distance(answer):
                sys.exit("an answer misses a commit")
        return f"p50 {statistics.median(micros):.0f} µs, p99 {statistics.quantiles(micros, n=100)[-1]:.0f} µs"

    def stream(self) -> str:
        """Single-row commits as fast as one connection makes them, and no query."""
        script = "".join(f"\\set {name} random(0, {self.vertices - 1})\n" for name in "uv")
        script += "INSERT INTO knows (a, b) VALUES (:u, :v);"
        options = ["-n", "-M", "prepared", "-T", STREAM_SECONDS, "-f", "-"]
        reports: list[str] = []
        writer = threading.Thread(
            target=lambda: reports.append(self.cluster.run("pgbench", *options, stdin=script))
        )
        writer.start()
        lags = []
        while writer.is_alive():
            lags.append(self.db("SELECT lag FROM rockhop.indexes") / 1024)
            time.sleep(0.037)
        rate = float(re.findall(r"tps = ([\d.]+)", reports[0])[0])
        half = len(lags) // 2
        return f"{rate:,.0f} commits a second; lag {spread(lags[:half])} KiB, and {spread(lags[half:])} in the second half"


def print_ratios(cases: dict[str, Callable[[], tuple[float, float]]], runs: int) -> None:
    rows = []
    for name, case in cases.items():
        case()
        ours, theirs = zip(*(case() for _ in range(runs)), strict=True)
        ratios = [own / other for own, other in zip(ours, theirs, strict=True)]
        rows.append([name, spread(ours), spread(theirs), spread(ratios)])
    print(table(["Work", "Rockhop (µs)", "The other (µs)", "Ratio of times"], rows))


def compare_builds(ours: Measurements, arguments: argparse.Namespace) -> None:
    with Cluster(files=arguments.beside[0]) as cluster:
        theirs = Measurements(cluster, arguments.social[0], arguments.folder)
        cases = {
            "100,000 pairs as arrays": lambda: (ours.arrays()[0], theirs.arrays()[0]),
            "The same as rows": lambda: (ours.rows()[0], theirs.rows()[0]),
        }
        print_ratios(cases, arguments.runs)


def main() -> None:
    arguments = parse_arguments(__doc__)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    with Cluster() as cluster:
        measure = Measurements(cluster, arguments.social[0], arguments.folder)
        if arguments.beside:
            compare_builds(measure, arguments)
            return
        cases: dict[str, Callable[[], tuple[float, float]]] = {
            "A pair under pgbench, against a look-up by primary key": measure.single,
            f"The same with {POOL} clients": lambda: measure.single(POOL),
            "A new connection's first query": lambda: measure.beside_a_look_up(cluster.connect),
            "A query after 2M rows went to another table": measure.after_unrelated_rows,
            "A pair from Python, against pgr_bdDijkstraCost": measure.pgrouting,
            "100,000 pairs as arrays, against the program's batch": measure.arrays,
            "The same as rows": measure.rows,
        }
        print_ratios(cases, arguments.runs)
        pairs = [measure.pair() for _ in range(2000)]
        insert = "INSERT INTO knows (a, b) VALUES (%s, %s)"
        print(
            "First answer after an insertion:",
            measure.first_answers(insert, lambda d: d == 1, pairs),
        )
        delete = "DELETE FROM knows WHERE (a, b) = (%s, %s)"
        print("After a deletion:", measure.first_answers(delete, lambda d: d != 0, pairs))
        print("A steady stream:", measure.stream())


if __name__ == "__main__":
    main()

"""Ten million pairs on hubs through Spark on two cores, against the program on one.

Run it with PYTHONPATH=build/python, in a Python that has pyspark. Both sides read their pairs from a
file, and start with the index in the system's cache. A cell is the median of the runs, with their range.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import spark_cluster
from common import PROGRAM, spread, table
from graphs import edge_list, parse_arguments, write_pairs

import rockhop.spark

PAIRS = 10_000_000
CORES = 2
SUM_OF_ANSWERS = "$3 ~ /^[0-9]/ {sum += $3} END {print sum}"


def main() -> None:
    arguments = parse_arguments(__doc__)
    edges = edge_list("hubs", arguments.seeds[0], arguments)
    if edges is None:
        return
    with tempfile.TemporaryDirectory(dir=arguments.folder) as scratch:
        folder = Path(scratch).resolve()
        index, pairs, answers = folder / "index", folder / "pairs.txt", folder / "answers.txt"
        write_pairs(edges, arguments.seeds[0], PAIRS, pairs)
        spark = spark_cluster.start(folder)
        schema = "source long, target long"
        spark.read.csv(str(pairs), schema, sep=" ").write.parquet(str(folder / "pairs"))
        start = time.perf_counter()
        summary = rockhop.spark.load(index, spark.read.csv(str(edges), schema, sep=" "))
        print(f"load: {summary['edges']:,} edges in {time.perf_counter() - start:.1f} s")

        ours, program = [], []
        for _ in range(arguments.runs):
            start = time.perf_counter()
            asked = rockhop.spark.distances(index, spark.read.parquet(str(folder / "pairs")))
            total = asked.where("distance < 1e9").groupBy().sum("distance").collect()[0][0]
            ours.append(time.perf_counter() - start)
            command = ["distance", index, "--pairs", pairs, "--threads", "1", "--memory", "512M"]
            with answers.open("w") as out:
                start = time.perf_counter()
                subprocess.run([str(PROGRAM), *map(str, command)], stdout=out, check=True)
                program.append(time.perf_counter() - start)
            if total != float(subprocess.check_output(["awk", SUM_OF_ANSWERS, answers])):
                sys.exit("the answers differ")
        spark.stop()
    shares = [one / (CORES * both) for both, one in zip(ours, program, strict=True)]
    header = ["Spark (s)", "The program (s)", "Spark's rate for each core, of the program's"]
    print(table(header, [[spread(ours), spread(program), spread(shares)]]))


if __name__ == "__main__":
    main()

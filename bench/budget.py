"""Time and peak memory under `--memory 64M` and `ulimit -n 256`.

    budget.py FILE FOLDER [PART...]

FOLDER is where ratios.py has left the yardstick's results for FILE. The parts are integers, urls,
join, hub and growth.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import PROGRAM, Run, rockhop, rounded, table

BUDGET = ("--memory", "64M")
QUERIES = 5000
AS_URLS = """awk '{print "https://example.org/pages/" $1, "https://example.org/pages/" $2}'"""
rows: list[list[str]] = []


def record(step: str, run: Run, remark: str = "") -> Run:
    rows.append([step, rounded(run.seconds), f"{run.peak_mib:.0f}", remark])
    print(rows[-1], file=sys.stderr, flush=True)
    return run


def expect(got: object, wanted: object) -> None:
    if got != wanted:
        sys.exit(f"got {got!s:.80}, expected {wanted!s:.80}")


def main_job(index: Path, keys: str, convert: str) -> None:
    file, folder = Path(sys.argv[1]), Path(sys.argv[2])
    base = json.loads((folder / "yardstick.json").read_text())

    def query(answers: str) -> Run:
        feed = f"head -{QUERIES} {folder}/pairs.txt | {convert}"
        run = rockhop("distance", index, "--pairs", "-", "--threads", 1, *BUDGET, feed=feed)
        expect(run.answers, (folder / answers).read_text().split()[:QUERIES])
        return run

    run = rockhop("load", index, "-", *BUDGET, feed=f"{convert} {file}")
    record(f"{keys}: load", run, f"{run.seconds / base['load_s']:.2f}× the yardstick's time")
    run = query("before.txt")
    record(
        f"{keys}: {QUERIES} queries",
        run,
        f"{run.micros:.0f} µs each, {run.micros / base['query_us']:.1f}× the yardstick's",
    )
    run = rockhop(
        "insert",
        index,
        "--edges",
        "-",
        "--batch",
        1,
        "--no-sync",
        *BUDGET,
        feed=f"{convert} {folder}/inserts.txt",
    )
    record(f"{keys}: 1000 insertions", run, f"{run.micros:.0f} µs each")
    query("after.txt")
    record(f"{keys}: verify", rockhop("verify", index, *BUDGET))


def join(index: Path) -> None:
    half = 5_000_000
    graph = f"{PROGRAM} generate --vertices {half} --edges {2 * half}"
    record(
        "two components of 5M vertices: load",
        rockhop(
            "load",
            index,
            "-",
            *BUDGET,
            feed=f"{graph} | awk '{{print; print $1 + {half}, $2 + {half}}}'",
        ),
    )
    copy = index.with_name("copy")
    rockhop("backup", index, copy, *BUDGET)
    run = record("the edge that joins them", rockhop("insert", index, 0, half, *BUDGET))
    expected = int(rockhop("distance", index, 0, 7).stdout) * 2 + 1
    with subprocess.Popen([PROGRAM, "insert", copy, "0", str(half), *BUDGET]) as writer:
        time.sleep(run.timing["work_s"] / 3)
        expect(writer.poll(), None)
        writer.kill()
    record("recovery from a kill during it", rockhop("insert", copy, "--vertex", 0, *BUDGET))
    for joined in (index, copy):
        expect(int(rockhop("distance", joined, 7, half + 7, *BUDGET).stdout), expected)
    record("verify after that", rockhop("verify", copy, *BUDGET))


def hub(index: Path) -> None:
    rockhop("load", index, "-", *BUDGET, feed="seq 2 5000001 | sed 's/^/0 /'")
    before = {path.name for path in index.rglob("*")}
    run = rockhop("insert", index, 0, 1, *BUDGET)
    written = sum(path.stat().st_size for path in index.rglob("*") if path.name not in before)
    record("one more edge at a hub of 5M", run, f"{written / 1024:.0f} KiB of new files")


def growth(index: Path) -> None:
    runs: list[Run] = []
    for vertices, edges in ((1, 10), (1, 100), (10, 100)):
        shutil.rmtree(index, ignore_errors=True)
        feed = f"{PROGRAM} generate --vertices {vertices}000000 --edges {edges}000000"
        runs.append(rockhop("load", index, "-", *BUDGET, feed=feed))
        record(
            f"load of {edges}M edges, {vertices}M vertices",
            runs[-1],
            f"{runs[-1].seconds / runs[0].seconds:.1f}×",
        )


def main() -> None:
    for part in sys.argv[3:] or ["integers", "urls", "join", "hub", "growth"]:
        with tempfile.TemporaryDirectory(dir=sys.argv[2]) as scratch:
            index = Path(scratch, "index")
            if part in ("integers", "urls"):
                main_job(index, part, AS_URLS if part == "urls" else "cat")
            else:
                {"join": join, "hub": hub, "growth": growth}[part](index)
    print(table(["Step", "Seconds", "Peak MiB", "Remark"], rows))


if __name__ == "__main__":
    main()

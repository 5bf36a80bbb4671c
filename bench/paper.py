"""Reproduces the paper's evaluation as a table and four plots: paper.py BUILD [FILE...].

Without files it generates two graphs. Everything is written to BUILD/paper, where results from
earlier runs on other graphs join in.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from common import rounded, table
from matplotlib import rcParams
from matplotlib.figure import Figure

Results = dict[str, dict[str, Any]]

GENERATED = {"gen-hubs": (300_000, 2_000_000, 2.5), "gen-flat": (1_000_000, 10_000_000, 1.7)}
PLOTS = {
    "affected": ("insertions, by falling effect", "vertices affected (%)"),
    "landmarks": ("landmarks", "mean insertion (µs)"),
    "updates": ("insertions (dashed: one rebuild)", "total time (s)"),
    "memory": ("memory budget (MiB)", "mean query (µs)"),
}


def measure(build: Path, out: Path, file: Path) -> None:
    result = out / f"{file.name.split('.')[0]}.json"
    subprocess.run(
        [build / "rockhop_paper", file, f"--benchmark_out={result}"], check=True, stdout=sys.stderr
    )


def table_rows(graph: str, results: Results) -> list[list[str]]:
    def spread(row: dict[str, float], name: str) -> str:
        return " / ".join(rounded(row[f"{name}_{figure}"]) for figure in ("us", "p50", "p99"))

    rows: list[list[str]] = []
    for name, row in results.items():
        if name.startswith("table/"):
            cells = ["skipped", "", "", ""]
            if "pairs" in row:
                cells = [
                    spread(row, "update"),
                    spread(row, "query"),
                    rounded(row["pairs"]),
                    rounded(row["label_bytes"] / 1e6),
                ]
            rows.append([graph if not rows else "", name.removeprefix("table/"), *cells])
    return rows


def plot(name: str, graphs: dict[str, Results], path: Path) -> None:
    figure = Figure(figsize=(6, 3), layout="constrained", facecolor="white")
    axes = figure.subplots()
    for graph, results in graphs.items():
        points = sorted((int(x), y) for x, y in results[name].items() if x.isdigit() and y > 0)
        (line,) = axes.plot(*zip(*points, strict=True), label=graph)
        if "rebuild" in results[name]:
            axes.axhline(
                results[name]["rebuild"], color=line.get_color(), linestyle="--", linewidth=0.8
            )
    axes.set(xlabel=PLOTS[name][0], ylabel=PLOTS[name][1], yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    build, files = Path(sys.argv[1]), [Path(file) for file in sys.argv[2:]]
    out = build / "paper"
    out.mkdir(exist_ok=True)
    for name, (vertices, edges, skew) in GENERATED.items() if not files else ():
        files.append(out / f"{name}.txt")
        with files[-1].open("w") as text:
            options = [f"--vertices={vertices}", f"--edges={edges}", f"--skew={skew}"]
            subprocess.run([build / "rockhop", "generate", *options], stdout=text, check=True)
    for file in files:
        measure(build, out, file)

    graphs = {
        path.stem: {
            row["name"].removesuffix("/iterations:1"): row
            for row in json.loads(path.read_text())["benchmarks"]
        }
        for path in sorted(out.glob("*.json"))
    }
    rcParams.update({"svg.fonttype": "none", "font.size": 9})
    for name in PLOTS:
        plot(name, graphs, out / f"{name}.svg")
    header = ["Graph", "Method", "Insertion (µs)", "Query (µs)", "Pairs", "Labels (MB)"]
    print(
        table(
            header, (row for graph, results in graphs.items() for row in table_rows(graph, results))
        )
    )
    print(f"\nTimes are mean / p50 / p99. The plots are in {out}.")


if __name__ == "__main__":
    main()

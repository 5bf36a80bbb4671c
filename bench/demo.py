"""What `./dev demo [FILE]` runs: load, ask, insert a shortcut, kill the writer, ask again."""

import csv
import random
import shlex
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

PROGRAM = sys.argv[1]


def rockhop(*arguments: str, output: str | None = None) -> None:
    """Shows a command and runs it."""
    print(f"\n$ rockhop {shlex.join(arguments)}{f' > {output}' if output else ''}", flush=True)
    done = subprocess.run(
        [PROGRAM, *arguments], cwd=folder, stdout=subprocess.PIPE if output else None
    )
    if done.returncode != 0:
        sys.exit(done.returncode)
    if output:
        Path(folder, output).write_bytes(done.stdout)


def as_row(*keys: str) -> str:
    return "\t".join('"' + key.replace('"', '""') + '"' for key in keys) + "\n"


def far_pair() -> tuple[str, str]:
    """Two vertices that a shortcut would help, out of a sample."""
    with subprocess.Popen(
        [PROGRAM, "export", "index"], cwd=folder, stdout=subprocess.PIPE, text=True
    ) as export:
        assert export.stdout
        rows = [
            row
            for row in islice(csv.reader(export.stdout, delimiter="\t"), 100_000)
            if len(row) > 1
        ]
        export.kill()
    if not rows:
        sys.exit("the graph has no edges, so there is nothing to show")
    rng = random.Random(1)
    pairs = [(rng.choice(rows)[0], rng.choice(rows)[1]) for _ in range(200)]
    answers = subprocess.run(
        [PROGRAM, "distance", "index", "--pairs", "-", "--format", "tsv", "--no-header"],
        cwd=folder,
        input="".join(as_row(*pair) for pair in pairs),
        capture_output=True,
        text=True,
        check=True,
    )
    hops = [row[2] for row in csv.reader(answers.stdout.splitlines(keepends=True), delimiter="\t")]
    return max(
        zip(hops, pairs, strict=True), key=lambda item: 1.5 if item[0] == "inf" else int(item[0])
    )[1]


def insert_and_kill(source: str, target: str) -> None:
    print(
        f"\n$ rockhop insert index --edges - --ack    # we send the row: {source} {target}",
        flush=True,
    )
    command = [
        PROGRAM,
        "insert",
        "index",
        "--edges",
        "-",
        "--ack",
        "--format",
        "tsv",
        "--no-header",
    ]
    with subprocess.Popen(
        command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as writer:
        assert writer.stdin and writer.stdout
        print(as_row(source, target), end="", file=writer.stdin, flush=True)
        print(writer.stdout.readline(), end="")
        print(f"\n$ kill -KILL {writer.pid}    # acknowledged, but neither checkpointed nor closed")
        writer.kill()


with tempfile.TemporaryDirectory() as folder:
    files = [str(Path(file).absolute()) for file in sys.argv[2:]]
    if not files:
        rockhop("generate", "--vertices", "200000", "--edges", "1000000", output="edges.txt")
    rockhop("load", "index", *(files or ["edges.txt"]))
    ends = far_pair()
    question = ["distance", "index", *["--"] * any(key.startswith("-") for key in ends), *ends]
    rockhop(*question)
    insert_and_kill(*ends)
    rockhop(*question)
    rockhop("verify", "index")

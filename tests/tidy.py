"""Runs clang-tidy on every source: tidy.py BUILD_FOLDER JOBS.

It takes the units that the build compiles, most of which include several sources, and then each
source that is in none of them.
"""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

FOLDERS = ["engine", "index", "wal", "tests", "bench", "docs"]
# The compiler reports the other warnings itself, and the SIMD kernels need only one reading.
FLAGS = ["-Wno-everything", "-Wthread-safety", "-DHWY_COMPILE_ONLY_STATIC"]
TIDY = [
    "clang-tidy",
    "--quiet",
    "--config-file=.clang-tidy",
    *(f"--extra-arg={flag}" for flag in FLAGS),
]
build, jobs = sys.argv[1], int(sys.argv[2])


def tidy(arguments):
    done = subprocess.run([*TIDY, *arguments], capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode


left = {path.resolve() for folder in FOLDERS for path in Path(folder).rglob("*.c*")}
left = {path for path in left if path.suffix in (".c", ".cc")}
runs = []
for entry in json.loads(Path(build, "compile_commands.json").read_text()):
    unit = Path(entry["file"])
    sources = {unit, *map(Path, re.findall(r'#include "(/.*)"', unit.read_text()))}
    if ours := left & {source.resolve() for source in sources}:
        left -= ours
        runs.append([unit, "-p", build])
for source in sorted(left):
    standard = "-std=c++20" if source.suffix == ".cc" else "-std=c11"
    runs.append([source, "--", standard, "-I.", "-Iengine/include"])

with ThreadPoolExecutor(jobs) as pool:
    sys.exit(any(list(pool.map(tidy, runs))))

"""Runs clang-tidy on every source: tidy.py BUILD_FOLDER JOBS."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

FOLDERS = ["engine", "index", "wal", "tests", "bench"]


def tidy(source):
    # GCC's warning options are not all Clang's, and the compiler reports warnings itself.
    command = ["clang-tidy", "--quiet", "--extra-arg=-w", source]
    command += ["--", "-Iengine/include"] if source.suffix == ".c" else ["-p", sys.argv[1]]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode


sources = [
    path
    for folder in FOLDERS
    for pattern in ("*.cc", "*.c")
    for path in Path(folder).rglob(pattern)
]
with ThreadPoolExecutor(int(sys.argv[2])) as pool:
    sys.exit(any(list(pool.map(tidy, sources))))

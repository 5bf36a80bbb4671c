"""Commits each row of a file by itself, unsynced, and prints the microseconds that each took.

    timed_changes.py INDEX ROWS MEMORY {insert,close}

`close` removes the row's edge and puts it back. hierarchy.py runs this under each build's package.
"""

import sys
import time
from pathlib import Path

import rockhop


def main(index: str, rows: str, memory: str, change: str) -> None:
    with rockhop.open(index, memory=memory, warm=True) as db:
        for line in Path(rows).read_text().splitlines():
            source, target, *weight = line.split()
            start = time.perf_counter()
            if change == "close":
                db.remove(source, target, sync=False)
            db.insert(source, target, float(weight[0]) if weight else 1, sync=False)
            print(1e6 * (time.perf_counter() - start))


if __name__ == "__main__":
    main(*sys.argv[1:])

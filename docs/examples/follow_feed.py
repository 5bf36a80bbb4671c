"""Keeps an index in step with a log of events: follow_feed.py EVENTS.

Each line of the log is JSON, such as {"op": "follow", "who": "ada", "whom": "bo"}. Kill this at any
time and run it again: no event is lost, and none is applied twice. The index stores the number of
the last line that it has, in the same commit as that line's change.
"""

import json
import sys
from itertools import islice

import rockhop

FOLDER = "follows"
EVENTS_PER_COMMIT = 100


def open_or_create() -> rockhop.Index:
    try:
        return rockhop.open(FOLDER)
    except FileNotFoundError:
        rockhop.create(FOLDER, directed=True)
        return rockhop.open(FOLDER)


with open_or_create() as db, open(sys.argv[1]) as log:
    lines = islice(log, db.position, None)
    while events := [json.loads(line) for line in islice(lines, EVENTS_PER_COMMIT)]:
        # The log is the record, so a commit needs no sync: a power loss only sets the position back.
        with db.batch(position=db.position + len(events), sync=False) as batch:
            for event in events:
                if event["op"] == "follow":
                    batch.insert(event["who"], event["whom"])
                else:
                    batch.remove(event["who"], event["whom"])
        print("at line", db.position, flush=True)

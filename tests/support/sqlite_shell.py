"""The real sqlite3 shell and Python's module with the extension loaded, and a writer without it."""

import sqlite3
import subprocess
import time
from contextlib import closing

from program import BUILD

HOPS = "CREATE VIRTUAL TABLE hops USING rockhop(edges=knows, source=a, target=b{});"


class Shell:
    """One sqlite3 process. Calling it returns what the statements print, errors included."""

    def __init__(self, path):
        self.path = path
        self.process = subprocess.Popen(
            ["sqlite3", "-batch", path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert self(f".load {BUILD}/rockhop_sqlite") == ""

    def send(self, sql):
        print(sql, file=self.process.stdin, flush=True)

    def __call__(self, sql):
        self.send(f"{sql}\n.print END")
        lines = []
        while (line := self.process.stdout.readline()) != "END\n":
            assert line, "sqlite3 ended: " + "".join(lines)
            lines.append(line)
        return "".join(lines).strip()

    def distance(self, u, v):
        return self(f"SELECT rockhop_distance('hops', {u}, {v});")

    def restart(self, kill=False):
        self.close(kill)
        self.__init__(self.path)

    def close(self, kill=False):
        if kill:
            self.process.kill()
        self.process.communicate()
        assert self.process.returncode in (0, 1, -9)


def plain_writer(path, script):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.executescript(script)


def connect(path, **options):
    """A connection of Python's, with the extension."""
    connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False, **options)
    connection.enable_load_extension(True)
    connection.load_extension(str(BUILD / "rockhop_sqlite"))
    return connection


def distance(connection, u, v):
    return connection.execute("SELECT rockhop_distance('hops', ?, ?)", (u, v)).fetchone()[0]


def at_each_poll(db, act):
    """Calls `act` whenever the extension looks for an interrupt, and makes it look at every chance."""
    longer_than_its_interval = 0.011

    def trace(statement):
        if statement.endswith("SELECT 1"):
            time.sleep(longer_than_its_interval)
            act()

    db.set_trace_callback(trace)

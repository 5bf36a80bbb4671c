"""A throwaway PostgreSQL cluster with the built extension, which listens on a Unix socket only.

It changes nothing outside its own temporary folder. Under root, the server runs as `postgres`.
ROCKHOP_POSTGRES may name the folder of another server than Debian's 15, which has the extension.
"""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

import psycopg
from common import PROGRAM

DEBIAN = Path("/usr/lib/postgresql/15")
SERVER = Path(os.environ.get("ROCKHOP_POSTGRES", DEBIAN))
MAJOR = int(subprocess.check_output([SERVER / "bin/postgres", "-V"]).split()[2].split(b".")[0])
SERVER_USER = "postgres" if os.geteuid() == 0 else None


class Session:
    """A connection on which each statement commits, unless it is inside BEGIN."""

    def __init__(self, address: str) -> None:
        self.connection = psycopg.connect(address, autocommit=True)
        self.notices: list[str] = []
        self.connection.add_notice_handler(
            lambda notice: self.notices.append(notice.message_primary or "")
        )

    def rows(self, sql: Any, *parameters: object) -> list[tuple[Any, ...]]:
        cursor = self.connection.execute(sql, parameters or None)
        while cursor.nextset():
            pass
        return cursor.fetchall() if cursor.description else []

    def __call__(self, sql: str, *parameters: object) -> Any:
        """The first value of the last statement's first row, if there is one."""
        rows = self.rows(sql, *parameters)
        return rows[0][0] if rows else None

    def close(self) -> None:
        self.connection.close()


def until(condition: Callable[[], object], seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the condition is still false")
        time.sleep(0.02)


class Cluster:
    def __init__(
        self,
        settings: dict[str, object] | None = None,
        *,
        files: Path | None = None,
        server: Path = SERVER,
    ) -> None:
        """`files` is a folder into which the extension has been unpacked, for Debian's server."""
        self.server = server
        self.folder = Path(tempfile.mkdtemp(prefix="rockhop-"))
        self.data = self.folder / "data"
        self.log = self.folder / "log"
        if SERVER_USER:
            shutil.chown(self.folder, SERVER_USER)
        self.settings: dict[str, object] = {
            "shared_preload_libraries": "rockhop",
            "wal_level": "logical",
            "listen_addresses": "",
            "unix_socket_directories": self.folder,
        }
        if server == DEBIAN:
            self.add_extension(files)
        self.settings |= settings or {}

    def add_extension(self, files: Path | None) -> None:
        """Debian's server can take it from a folder of the cluster's own."""
        root = self.folder / "root"
        if files:
            shutil.copytree(files, root)
        else:
            install = ["cmake", "--install", str(PROGRAM.parent), "--component", "postgres"]
            variables = os.environ | {"DESTDIR": str(root)}
            subprocess.run(install, env=variables, check=True, stdout=subprocess.DEVNULL)
        self.settings["extension_destdir"] = root
        self.settings["dynamic_library_path"] = f"{root}{DEBIAN}/lib:$libdir"

    def __enter__(self) -> Self:
        if not self.data.exists():
            self.run(
                "initdb",
                "--no-sync",
                "-U",
                "postgres",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--locale",
                "C.UTF-8",
                self.data,
            )
        with (self.data / "postgresql.conf").open("a") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in self.settings.items())
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        if (self.data / "postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.folder)

    def run(self, tool: str, *arguments: object, stdin: str | None = None) -> str:
        """Runs one of PostgreSQL's programs, which finds this cluster by itself."""
        variables = {"PGHOST": str(self.folder), "PGUSER": "postgres", "PGDATA": str(self.data)}
        done = subprocess.run(
            [str(self.server / "bin" / tool), *map(str, arguments)],
            input=stdin,
            user=SERVER_USER,
            group=SERVER_USER,
            cwd=self.folder,
            env={"PATH": os.environ["PATH"]} | variables,
            capture_output=True,
            text=True,
        )
        if done.returncode != 0:
            raise RuntimeError(done.stdout + done.stderr)
        return done.stdout

    def start(self) -> None:
        self.run("pg_ctl", "start", "--log", self.log)

    def stop(self, mode: str = "fast") -> None:
        self.run("pg_ctl", "stop", "--mode", mode)

    def standby(self, settings: dict[str, object] | None = None) -> "Cluster":
        """One that streams from this cluster, and has not been started."""
        copy = Cluster(settings, server=self.server)
        options = ["--write-recovery-conf", "--checkpoint=fast", "--no-sync"]
        self.run("pg_basebackup", "-D", copy.data, *options)
        return copy

    def connect(self, database: str = "postgres", user: str = "postgres") -> Session:
        return Session(f"host={self.folder} port=5432 dbname={database} user={user}")

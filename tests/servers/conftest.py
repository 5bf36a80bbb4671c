import itertools
import re

import pytest
from postgres_cluster import Cluster
from postgres_helpers import CHAIN

NUMBERS = itertools.count()


@pytest.fixture(scope="session")
def shared_cluster():
    settings = {"max_prepared_transactions": 2, "rockhop.worker_memory": "64MB"}
    with Cluster(settings) as cluster:
        yield cluster


@pytest.fixture
def connect(shared_cluster):
    """Opens sessions on a new database that has the extension. No process may crash meanwhile."""
    admin = shared_cluster.connect()
    name = f"test_{next(NUMBERS)}"
    admin(f"CREATE DATABASE {name}")
    logged = shared_cluster.log.stat().st_size
    sessions = []

    def open_session(user="postgres"):
        sessions.append(shared_cluster.connect(name, user))
        sessions[-1]("SET statement_timeout = '60s'")
        return sessions[-1]

    open_session()("CREATE EXTENSION rockhop")
    yield open_session
    for session in sessions:
        session.close()
    log = shared_cluster.log.read_bytes()[logged:].decode(errors="replace")
    print(log)
    assert not re.search("terminated by signal|PANIC|leak", log)
    admin(f"DROP DATABASE {name} (FORCE)")
    admin.close()


@pytest.fixture
def db(connect):
    return connect()


@pytest.fixture
def chain(db):
    """The index `hops` on the path 1, 2, 3, 4."""
    db(CHAIN)
    return db

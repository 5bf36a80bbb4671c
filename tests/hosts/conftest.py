import pytest
from sqlite_shell import HOPS, Shell


@pytest.fixture
def db(tmp_path):
    shell = Shell(tmp_path / "host.db")
    yield shell
    shell.close()


@pytest.fixture
def chain(db):
    assert (
        db(
            "CREATE TABLE knows(a, b); INSERT INTO knows VALUES (1,2),(2,3),(3,4);"
            + HOPS.format("")
        )
        == ""
    )
    return db

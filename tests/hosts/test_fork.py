"""Hosts that fork. Each runs in a process of its own, whose children exit as ordinary ones do."""

import json
import os
import random
import signal
import socket
import subprocess
import sys
import textwrap
import time

import pytest
from program import bfs, run, run_script, with_package

import rockhop

PRELUDE = """
import os, sys, time, rockhop

def in_child(work):
    if (child := os.fork()) == 0:
        work()
        sys.exit(0)
    return child

def wait(child):
    assert os.waitpid(child, 0)[1] == 0

def refusal(call, *arguments):
    try:
        call(*arguments)
    except Exception as error:
        return str(error)
    return "no error"
"""


@pytest.fixture
def host(tmp_path):
    rockhop.load(tmp_path / "g", [(v, v + 1) for v in range(9)])
    return lambda script: run_script(tmp_path, PRELUDE + textwrap.dedent(script))


@pytest.mark.parametrize("child_does", ["None", "db.close()"])
def test_a_childs_exit_leaves_the_parents_commits(host, tmp_path, child_does):
    host(f"""
        db = rockhop.open("g")
        for v in range(20, 26):
            db.insert(0, v)
            wait(in_child(lambda: {child_does}))
            if v == 22:
                db.checkpoint()
        db.insert(0, 9)
        os._exit(0)
    """)
    assert run("degree", tmp_path / "g", 0).stdout == "8\n"
    run("verify", tmp_path / "g")


def test_an_inherited_writer_neither_writes_nor_answers(host):
    host("""
        db = rockhop.open("g")
        def work():
            for call in (db.insert, db.distance, lambda u, v: db.checkpoint()):
                assert "open it again" in refusal(call, 0, 9)
            assert "in use" in refusal(rockhop.open, "g")
        wait(in_child(work))
        assert "in use" in refusal(rockhop.open, "g")
        assert db.distance(0, 9) == 9
    """)


@pytest.mark.parametrize("parent_does", ["db.close()", "os._exit(0)"])
def test_a_child_does_not_keep_the_lock(host, parent_does):
    output = host(f"""
        db = rockhop.open("g")
        gone, here = os.pipe()
        def work():
            os.close(here)
            os.read(gone, 1)
            for _ in range(100):  # A process that ends closes its files one by one.
                if refusal(lambda: rockhop.open("g").insert(0, 9)) == "no error":
                    return print(rockhop.open("g").distance(0, 9))
                time.sleep(0.05)
        child = in_child(work)
        {parent_does}
        os.close(here)
        wait(child)
    """)
    assert output == "1\n"


def test_an_inherited_reader_answers_from_its_own_folder_as_it_is_now(host):
    host("""
        db = rockhop.open("g", read_only=True, warm=True)
        assert db.distance(0, 9) == 9
        changed, change = os.pipe()
        def work():
            os.read(changed, 1)
            os.chdir("/")
            assert db.distance(0, 9) == 1
            wait(in_child(db.verify))
        child = in_child(work)
        db.close()
        with rockhop.open("g") as writer:
            writer.insert(0, 9)
        os.write(change, b"x")
        wait(child)
    """)


def test_a_child_compacts_and_closes_an_index_of_its_own(host, tmp_path):
    host("""
        def churn(db):
            for v in range(40):
                db.insert(0, 100 + v, sync=False)
                db.checkpoint()
        db = rockhop.open("g")
        churn(db)
        def work():
            rockhop.create("own")
            with rockhop.open("own") as own:
                churn(own)
        wait(in_child(work))
        db.insert(0, 9)
        db.close()
    """)
    assert len(list(tmp_path.glob("own/store/*.sst"))) < 40
    assert run("distance", tmp_path / "own", 100, 139).stdout == "2\n"
    run("verify", tmp_path / "g")


def test_a_child_that_unwinds_through_a_load_leaves_it_alone(host):
    host("""
        def edges():
            yield 1, 2
            wait(in_child(lambda: None))
            yield 2, 3
        rockhop.load("new", edges())
        assert rockhop.open("new").distance(1, 3) == 2
    """)


def test_forks_beside_threads_that_write_and_query(host):
    host("""
        import threading
        db = rockhop.open("g", max_replay=0)
        rockhop.load("other", [(1, 2), (2, 3)])
        reader, done, written = rockhop.open("other", read_only=True), threading.Event(), []
        def write():
            while not done.is_set():
                db.insert(0, f"k{len(written)}", sync=False)
                written.append(1)
        def ask():
            while not done.is_set():
                reader.distances([(1, 3)] * 1000)
        threads = [threading.Thread(target=work) for work in (write, ask)]
        for thread in threads:
            thread.start()
        def work():
            assert reader.distance(1, 3) == 2
            rockhop.load("own", [(1, 2)], overwrite=True)
        for _ in range(15):
            wait(in_child(work))
        done.set()
        for thread in threads:
            thread.join()
        db.verify()
        assert db.degree(0) == 1 + len(written)
    """)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_pools_come_and_go_beside_a_writer(tmp_path, method):
    rockhop.load(tmp_path / "g", [(0, 1)])
    rockhop.load(tmp_path / "fixed", [(v, v + 1) for v in range(9)])
    run_script(
        tmp_path,
        f"""
        import multiprocessing, os, rockhop

        def ask(v):
            rockhop.load(f"own-{{os.getpid()}}", [(0, v)], overwrite=True)
            with rockhop.open("fixed", read_only=True) as db:
                return db.distance(0, v)

        if __name__ == "__main__":
            db = rockhop.open("g")
            for turn in range(3):
                with multiprocessing.get_context("{method}").Pool(2, maxtasksperchild=2) as pool:
                    for v, answer in enumerate(pool.imap(ask, range(6))):
                        assert answer == v
                        db.insert(0, f"{{turn}}-{{v}}")
                        if v == 2:
                            db.checkpoint()
            os._exit(0)
        """,
    )
    assert run("degree", tmp_path / "g", 0).stdout == "19\n"
    run("verify", tmp_path / "g")


APPLICATION = """
import json, os, rockhop

db = rockhop.open("g", read_only=True)

def app(request, start):
    u, v = map(int, request["PATH_INFO"].split("/")[1:])
    start("200 OK", [])
    return [json.dumps([os.getpid(), db.distance(u, v)]).encode()]
"""


def get(address, path):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(60)
        connection.connect(address)
        connection.sendall(f"GET {path} HTTP/1.0\r\n\r\n".encode())
        return json.loads(connection.makefile().read().split("\n\n")[1])


def test_gunicorn_with_preload_serves_while_workers_are_restarted(tmp_path):
    rng = random.Random(1)
    edges = [(v, rng.randrange(v)) for v in range(1, 3000) for _ in range(2)]
    rockhop.load(tmp_path / "g", edges)
    (tmp_path / "application.py").write_text(APPLICATION)
    address, depths, workers = str(tmp_path / "s"), bfs(edges, 2999), set()
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        options = f"--preload --workers 4 --max-requests 15 --bind fd://{listener.fileno()}"
        server = subprocess.Popen(
            [sys.executable, "-m", "gunicorn", *options.split(), "application:app"],
            cwd=tmp_path,
            env=with_package() | {"HOME": str(tmp_path), "XDG_RUNTIME_DIR": str(tmp_path)},
            pass_fds=[listener.fileno()],
            stderr=subprocess.PIPE,
            text=True,
        )
        try:
            for turn in range(200):
                v = rng.randrange(3000)
                worker, distance = get(address, f"/2999/{v}")
                assert distance == depths[v]
                if turn % 50 == 0 and worker not in workers:
                    os.kill(worker, signal.SIGTERM)
                if turn == 120:
                    server.send_signal(signal.SIGHUP)
                    time.sleep(0.2)
                workers.add(worker)
        finally:
            server.terminate()
            log = server.communicate(timeout=60)[1]
    assert server.returncode == 0 and "Traceback" not in log and "SIGABRT" not in log, log
    assert len(workers) > 8
    run("insert", tmp_path / "g", 0, 2999)

"""Hosts that exit, or handle a signal, in the middle of a call."""

import pytest
from program import run, run_script

import rockhop

LENGTH = 100_000


@pytest.fixture
def ring(tmp_path):
    """It has no shortcuts and a far-off landmark, so a query across takes milliseconds."""
    edges = [(v, (v + 1) % LENGTH) for v in range(LENGTH)] + [(-1, -v) for v in range(2, 9)]
    rockhop.load(tmp_path / "g", edges, landmarks=1, select="degree", core="off")
    return tmp_path


@pytest.mark.parametrize(
    "call",
    [
        "db.distance(0, 1)",
        "db.distances([(0, 50_000)] * 300)",
        "db.insert(0, 7, sync=False), db.checkpoint()",
        "db.verify()",
        "db.insert(0, 1, -1)",
        "rockhop.load('new', ((v, v + 1) for v in range(10**9)))",
    ],
)
def test_python_exits_while_a_daemon_thread_is_in_a_call(ring, call):
    script = f"""
        import contextlib, threading, time, rockhop
        db = rockhop.open("g")
        def work():
            while True:
                with contextlib.suppress(ValueError, rockhop.InUseError):
                    {call}
        for _ in range(3):
            threading.Thread(target=work, daemon=True).start()
        class SlowToGo:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)
        slow = SlowToGo()
        time.sleep(0.2)
    """
    run_script(ring, script)
    run("verify", ring / "g")


@pytest.mark.parametrize("call", ["db.distances([(0, 50_000)] * 100_000)", "db.verify()"])
def test_a_signal_handler_closes_the_index_during_a_call(ring, call):
    script = f"""
        import signal, rockhop
        db = rockhop.open("g")
        db.insert("a", "b")
        signal.signal(signal.SIGALRM, lambda *_: db.close())
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        try:
            while True:
                {call}
        except (ValueError, rockhop.Error) as error:
            assert "closed" in str(error) or "interrupted" in str(error), error
        with rockhop.open("g") as again:
            print(again.distance("a", "b"), again.counters()["commits_replayed"])
    """
    assert run_script(ring, script) == "1 0\n"


def test_a_signal_handler_that_writes_during_a_query_is_refused(ring):
    script = """
        import signal, rockhop
        db = rockhop.open("g")
        signal.signal(signal.SIGALRM, lambda *_: db.insert("a", "b"))
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        try:
            db.distances([(0, 50_000)] * 100_000)
        except ValueError as error:
            print(error, "a" in db)
    """
    output = run_script(ring, script)
    assert "inside another call" in output and output.endswith("False\n")

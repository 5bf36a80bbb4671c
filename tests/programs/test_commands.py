"""The program as scripts use it."""

import errno
import json
import os
import pty
import signal
import subprocess
import time

import pytest
from program import PROGRAM, exported, run, start


@pytest.fixture
def index(tmp_path):
    run("load", tmp_path / "index", "-", stdin="1 2\n2 3\n3 4\nx y\n")
    return tmp_path / "index"


def test_the_four_outcomes(index):
    assert run("distance", index, 1, 4).stdout == "3\n"
    rows = run("distance", index, "--pairs", "-", stdin="1 4\n1 x\n1 z\n2 2\n").stdout
    assert rows == "1\t4\t3\n1\tx\tinf\n1\tz\tunknown\n2\t2\t0\n"
    assert (
        run("distance", index, 1, "--to", "-", "--max", 2, stdin="3\n4\n").stdout
        == "1\t3\t2\n1\t4\t>2\n"
    )
    assert "'z'" in run("distance", index, 1, "z", status=1).stderr


def test_path_neighbours_and_degree(index):
    assert run("path", index, 4, 1).stdout == "4\n3\n2\n1\n"
    assert run("path", index, 1, "x", status=1).stdout == ""
    assert run("neighbours", index, 2).stdout == "1\n3\n"
    assert run("degree", index, 2).stdout == "2\n"


def test_odd_keys_on_the_command_line(index):
    run("insert", index, "--", "-a", "[b,c]")
    run("insert", index, "[b,c]", 'tab\t"')
    run("insert", index, "", "-5")
    assert run("path", index, "--", "-a", 'tab\t"').stdout == '-a\n[b,c]\n"tab\t"""\n'
    assert run("distance", index, "-5", "").stdout == "1\n"
    run("insert", index, "stats", "load")
    assert run("distance", index, "load", "stats").stdout == "1\n"


def test_weights_and_removal(tmp_path):
    run("create", tmp_path / "i", "--weighted", "--directed")
    run("insert", tmp_path / "i", "a", "b", "0.1")
    run("insert", tmp_path / "i", "b", "c", "0.2")
    assert "negative" in run("insert", tmp_path / "i", "--", "a", "c", "-1", status=1).stderr
    assert run("distance", tmp_path / "i", "a", "c").stdout == "0.3\n"
    assert run("distance", tmp_path / "i", "c", "a").stdout == "inf\n"
    assert run("export", tmp_path / "i").stdout == "a\tb\t0.1\nb\tc\t0.2\n"
    run("remove", tmp_path / "i", "--vertex", "b")
    assert run("distance", tmp_path / "i", "a", "c").stdout == "inf\n"


def test_stats_and_timing(index):
    done = run("stats", index, "--json", "--timing")
    stats = json.loads(done.stdout)
    assert " ".join(stats) == (
        "vertices edges directed weighted landmarks label_entries label_bytes disk_bytes "
        "position format_version core_vertices core_edges replaced shortcuts metrics"
    )
    assert (stats["vertices"], stats["edges"], stats["directed"]) == (6, 4, False)
    assert list(json.loads(done.stderr.splitlines()[-1])) == [
        "open_s",
        "work_s",
        "close_s",
        "operations",
    ]


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "lod i",
        "distance i 1",
        "distance i 1 2 3",
        "load i",
        "stats",
        "stats i --jsn",
        "stats i --memory 1M",
        "create i --landmarks 257",
        "insert i 1 2 --edges f",
        "insert i --edges f --batch 0",
        "load i f --format xls",
    ],
)
def test_wrong_usage_is_exit_2(arguments):
    assert "--help" in run(*arguments.split(), status=2).stderr


def test_help_shows_the_operands():
    assert "distance" in run("--help").stdout
    assert "INDEX U V" in run("distance", "--help").stdout


def test_a_mistyped_index_leaves_no_folder(tmp_path):
    for command in ("insert 1 2", "distance 1 2", "rebuild", "repair"):
        verb, *rest = command.split()
        assert "no index" in run(verb, tmp_path / "typo", *rest, status=1).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("batch", [(), ("--batch", 1)])
def test_a_bad_row_changes_nothing(index, tmp_path, batch):
    before = exported(index)
    (tmp_path / "rows").write_text("4 5\n5 6\n6\n")
    assert "rows:3" in run("insert", index, "--edges", tmp_path / "rows", *batch, status=1).stderr
    assert exported(index) == before
    assert "rows:3" in run("load", tmp_path / "new", tmp_path / "rows", status=1).stderr
    assert not (tmp_path / "new").exists()


def test_a_file_too_large_for_one_commit_points_to_batch(index, tmp_path):
    (tmp_path / "rows").write_text("".join(f"{v} {v // 2}\n" for v in range(5, 200000)))
    arguments = ("insert", index, "--edges", tmp_path / "rows", "--memory", "64M")
    assert "--batch" in run(*arguments, status=1).stderr
    assert len(exported(index)) == 4
    assert run(*arguments, "--batch", 80000, "--ack").stdout == "80000\n160000\n199995\n"
    run("verify", index)


def test_each_row_on_a_pipe_gets_its_reply(index):
    with start("insert", index, "--edges", "-", "--ack") as writer:
        for count, row in enumerate(["4 5\n", "5 x\r"], start=1):
            print(row, end="", file=writer.stdin, flush=True)
            assert writer.stdout.readline() == f"{count}\n"
        assert "in use" in run("insert", index, 1, 2, status=1).stderr
        assert run("distance", index, 4, "x").stdout == "2\n"
    with start("distance", index, "--pairs", "-") as reader:
        for row, reply in [("1 y", "1\ty\t6\n"), ("x y", "x\ty\t1\n")]:
            print(row, file=reader.stdin, flush=True)
            assert reader.stdout.readline() == reply
        assert run("distance", index, 1, 2).stdout == "1\n"


def killed_after(index, rows):
    with start("insert", index, "--edges", "-", "--ack", "--batch", 1) as writer:
        for row in rows:
            print(row, file=writer.stdin, flush=True)
            writer.stdout.readline()
        writer.kill()


def test_queries_work_on_a_read_only_folder_after_a_crash(index):
    killed_after(index, ["1 4"])
    subprocess.run(["chmod", "-R", "a-w", index], check=True)
    # Without this capability, root too is bound by the permissions.
    bound = ["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else []
    reading = subprocess.run(
        [*bound, PROGRAM, "distance", index, "1", "4"], capture_output=True, text=True
    )
    writing = subprocess.run(
        [*bound, PROGRAM, "insert", index, "1", "9"], capture_output=True, text=True
    )
    subprocess.run(["chmod", "-R", "u+w", index], check=True)
    assert reading.stdout == "1\n" and "recovered 1 commit" in reading.stderr
    assert writing.returncode == 1 and "Permission denied" in writing.stderr


def test_log_and_repair(index):
    killed_after(index, ["4 5", "5 6", "6 7"])
    records = [line.split("\t") for line in run("log", index).stdout.splitlines()[1:]]
    assert [record[0] for record in records] == ["1", "2", "3"]
    with open(index / records[1][1], "r+b") as segment:
        segment.seek(int(records[1][2]) + 9)
        segment.write(b"\xff")
    assert records[1][1] in run("log", index, status=1).stderr
    assert "rockhop repair" in run("distance", index, 1, 2, status=1).stderr
    assert "given up: commits 2 to 3" in run("repair", index).stdout
    assert (
        run("distance", index, "--pairs", "-", stdin="1 5\n1 6\n").stdout
        == "1\t5\t4\n1\t6\tunknown\n"
    )


def test_backup_and_rebuild(index, tmp_path):
    run("backup", index, tmp_path / "copy")
    run("backup", index, tmp_path / "copy", status=1)
    run("rebuild", tmp_path / "copy", "--landmarks", 2)
    run("insert", index, 1, 4)
    assert run("distance", tmp_path / "copy", 1, 4).stdout == "3\n"
    assert len(json.loads(run("stats", tmp_path / "copy", "--json").stdout)["landmarks"]) == 2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_load_can_run_again(tmp_path, stop):
    (tmp_path / "scratch").mkdir()
    arguments = ("load", tmp_path / "i", "-", "--memory", "64M", "--temp-dir", tmp_path / "scratch")
    with start(*arguments) as loader:
        loader.stdin.write("1 2\n" * 3_000_000)
        loader.stdin.flush()
        while loader.poll() is None:
            loader.send_signal(stop)
            time.sleep(0.5)
    assert (tmp_path / "i").exists() == (stop == signal.SIGKILL)
    assert not list((tmp_path / "scratch").iterdir())
    run("stats", tmp_path / "i", status=1)
    run(*arguments, stdin="1 2\n")
    run("load", tmp_path / "i", "-", stdin="1 2\n", status=1)


def read_until_closed(terminal):
    """One read may lack the last writes. After them, Linux fails the read with EIO."""
    shown = b""
    with open(terminal, "rb", buffering=0) as screen, pytest.raises(OSError) as end:
        while part := screen.read(4096):
            shown += part
    assert end.value.errno == errno.EIO
    return shown.decode()


def test_progress_shows_on_a_terminal(tmp_path):
    ours, theirs = pty.openpty()
    with start("load", tmp_path / "i", "-", stderr=theirs) as loader:
        for _ in range(3):
            print("1 2\n" * 50000, file=loader.stdin, flush=True)
            time.sleep(0.25)
    os.close(theirs)
    shown = read_until_closed(ours)
    assert "reading edges: " in shown and "/s" in shown and "loaded 2 vertices" in shown


def test_generate_makes_a_connected_graph_that_its_seed_fixes(tmp_path):
    arguments = ("generate", "--vertices", 500, "--edges", 600)
    edges = run(*arguments).stdout
    assert edges == run(*arguments, "--seed", 1).stdout != run(*arguments, "--seed", 2).stdout
    run("load", tmp_path / "i", "-", stdin=edges)
    answers = run(
        "distance", tmp_path / "i", 0, "--to", "-", stdin="".join(f"{v}\n" for v in range(500))
    )
    assert all(line.split("\t")[2].isdigit() for line in answers.stdout.splitlines())

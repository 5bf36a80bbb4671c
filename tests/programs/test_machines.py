"""Machines unlike the one that built the program."""

import os
import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from program import PROGRAM, run

EDGES = "".join(f"{v} {v + 1}\n" for v in range(3000))
MAIN_JOB = [
    ("load", "g", "-"),
    ("insert", "g", 1, 2999),
    ("verify", "g"),
    ("distance", "g", 0, 3000),
]


def run_main_job(prefix, folder, **options):
    for arguments in MAIN_JOB:
        done = subprocess.run(
            [*prefix, *map(str, arguments)],
            cwd=folder,
            input=EDGES,
            capture_output=True,
            text=True,
            **options,
        )
        assert done.returncode == 0, done.stderr
    assert done.stdout == "3\n"


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it emulates an older x86-64")
def test_a_processor_without_ssse3(tmp_path):
    run_main_job(["qemu-x86_64", "-cpu", "qemu64", PROGRAM], tmp_path)


def test_a_parent_folder_that_cannot_be_listed():
    with tempfile.TemporaryDirectory() as parent:
        program = shutil.copy(PROGRAM, parent)
        os.mkdir(f"{parent}/g")
        os.chmod(f"{parent}/g", 0o777)
        os.chmod(parent, 0o111)
        try:
            run_main_job([program], parent, user=65534 if os.geteuid() == 0 else None)
        finally:
            os.chmod(parent, 0o700)


def in_memory(folder):
    kind = subprocess.run(["stat", "-f", "-c", "%T", folder], capture_output=True, text=True)
    return kind.stdout.strip() == "tmpfs"


@pytest.mark.skipif(in_memory("/var/tmp") or not in_memory("/dev/shm"), reason="needs both kinds")
def test_spilling_prefers_a_disk_and_says_when_it_has_none(monkeypatch):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as tmpfs:
        monkeypatch.setenv("TMPDIR", tmpfs)
        many = "1 2\n" * 6_000_000
        load = [PROGRAM, "load", f"{tmpfs}/g", "-", "--memory", "64M"]
        with subprocess.Popen(
            load, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as loader:
            loader.stdin.write(many)
            loader.stdin.flush()
            files = [os.readlink(link) for link in Path(f"/proc/{loader.pid}/fd").iterdir()]
            assert "in memory" not in loader.communicate()[1]
        assert {os.path.dirname(file) for file in files if "scratch" in file} == {"/var/tmp"}
        said = run("load", f"{tmpfs}/h", "-", "--memory", "64M", "--temp-dir", tmpfs, stdin=many)
        assert said.stderr.count(f"spilling to {tmpfs}, which is in memory") == 1


def on_a_small_disk(folder, size, script):
    """Runs a shell script that has a disk of its own at `folder`, and the program as $0."""
    mounted = f"mount -t tmpfs -o size={size} none {folder} || exit 77; {script}"
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", mounted, PROGRAM], capture_output=True, text=True
    )
    if done.returncode == 77 or "unshare:" in done.stderr:
        pytest.skip("it cannot mount a file system")
    return done


@pytest.fixture(scope="module")
def large_list(tmp_path_factory):
    file = tmp_path_factory.mktemp("list") / "edges.txt"
    file.write_text(run("generate", "--vertices", 500_000, "--edges", 4_000_000).stdout)
    return file


def test_a_load_too_large_for_the_disk_is_refused_early_and_leaves_nothing(tmp_path, large_list):
    load = f"$0 load {tmp_path}/g --temp-dir {tmp_path} --memory 64M"
    # The bad row at the end shows that the refusal comes before the file has been read.
    spoilt = large_list.with_name("spoilt.txt")
    spoilt.write_text(large_list.read_text() + "1\n")
    done = on_a_small_disk(tmp_path, "30m", f"{load} {spoilt}; echo $?; ls -A {tmp_path}")
    assert "not enough disk space: the load needs at least" in done.stderr
    assert f"in {tmp_path}, and 30.0 MiB is free" in done.stderr
    assert done.stdout == "1\n"

    done = on_a_small_disk(tmp_path, "30m", f"{load} {large_list} --no-disk-check; ls {tmp_path}")
    assert "No space left" in done.stderr
    assert done.stdout == ""

    assert on_a_small_disk(tmp_path, "130m", f"{load} {large_list}").returncode == 0


def test_an_index_too_large_for_the_disk_is_refused_before_it_is_written(tmp_path, large_list):
    load = f"$0 load {tmp_path}/g {large_list} --memory 1G"
    done = on_a_small_disk(tmp_path, "8m", f"{load}; ls -A {tmp_path}")
    assert "not enough disk space" in done.stderr
    assert done.stdout == ""
    assert on_a_small_disk(tmp_path, "28m", load).returncode == 0

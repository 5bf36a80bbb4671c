"""Folders that are moved, replaced and removed while an index is open, and replacing one safely."""

import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from program import exported, run, start

import rockhop


def chain(first, length=4):
    return [(v, v + 1) for v in range(first, first + length)]


def edges_of(edges):
    return {frozenset(map(str, edge)) for edge in edges}


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def change_folder(root):
    os.mkdir("elsewhere")
    os.rename("other", "elsewhere/g")
    os.chdir("elsewhere")
    return root / "g", root / "elsewhere/g"


def rename_and_replace(root):
    os.rename("g", "old")
    os.rename("other", "g")
    return root / "old", root / "g"


def move_link(root):
    os.symlink("other", "next")
    os.replace("next", "current")
    return root / "g", root / "other"


@pytest.mark.parametrize(
    ("name", "move"), [("g", change_folder), ("./g/", rename_and_replace), ("current", move_link)]
)
def test_a_writer_keeps_to_its_own_folder(tmp_path, name, move):
    rockhop.load("g", chain(0))
    rockhop.load("other", chain(50))
    os.symlink("g", "current")
    with rockhop.open(name) as db:
        db.insert(0, 10)
        own, other = move(tmp_path)
        db.checkpoint()
        db.insert(0, 11)
        db.rebuild()
        db.insert(0, 12)
        db.backup(tmp_path / "copy")
    for index in (own, tmp_path / "copy"):
        assert exported(index) == edges_of([*chain(0), (0, 10), (0, 11), (0, 12)])
        run("verify", index)
    assert exported(other) == edges_of(chain(50))
    run("verify", other)


def test_a_backup_can_take_the_name_that_its_index_had():
    rockhop.load("g", chain(0))
    with rockhop.open("g") as db:
        os.rename("g", "old")
        db.backup("g")
        db.insert(0, 4)
    assert (run("distance", "g", 0, 4).stdout, run("distance", "old", 0, 4).stdout) == (
        "4\n",
        "1\n",
    )


def test_a_load_keeps_to_its_own_folder(tmp_path):
    rockhop.load("other", chain(50))

    def edges():
        change_folder(tmp_path)
        yield from chain(0)

    rockhop.load("g", edges())
    assert exported(tmp_path / "g") == edges_of(chain(0))
    assert exported(tmp_path / "elsewhere/g") == edges_of(chain(50))


def test_a_refused_load_takes_nothing_from_its_iterator():
    rockhop.load("g", chain(0))
    edges = iter(chain(50))
    with pytest.raises(FileExistsError):
        rockhop.load("g", edges)
    assert list(edges) == list(chain(50))


def test_a_notebook_cell_can_run_again():
    handles = []
    for length in (3, 4, 5):
        shutil.rmtree("g", ignore_errors=True)
        rockhop.load("g", chain(0, length))
        handles.append(db := rockhop.open("g"))
        db.insert(length, "end")
        assert db.distance(0, "end") == length + 1
    with pytest.raises(OSError, match="removed or replaced"):
        handles[0].insert(0, 2)
    handles.clear()
    db.close()
    assert exported("g") == edges_of([*chain(0, 5), (5, "end")])


def test_a_writer_does_not_touch_an_index_that_was_copied_into_its_folder():
    rockhop.load("g", chain(0))
    rockhop.load("other", chain(50))
    db = rockhop.open("g")
    db.insert(0, 10)
    for name in os.listdir("g"):
        (shutil.rmtree if os.path.isdir(f"g/{name}") else os.remove)(f"g/{name}")
    shutil.copytree("other", "g", dirs_exist_ok=True)
    with pytest.raises(OSError, match="removed or replaced"):
        db.close()
    assert exported("g") == edges_of(chain(50))
    run("verify", "g")


def test_overwrite_replaces_an_index_and_its_readers_go_on():
    rockhop.load("g", [(f"k{v}", f"k{v + 1}") for v in range(3000)], overwrite=True)
    os.chmod("g", 0o750)
    os.symlink("g", "current")
    with rockhop.open("g", read_only=True) as old:
        rockhop.load("current", chain(0), overwrite=True)
        assert old.distance("k0", "k3000") == 3000
    assert exported("g") == edges_of(chain(0))
    assert sorted(os.listdir()) == ["current", "g"] and os.path.islink("current")
    assert os.stat("g").st_mode & 0o777 == 0o750
    run("create", "g", "--overwrite")
    assert exported("g") == set()


def test_overwrite_changes_nothing_unless_it_succeeds(tmp_path):
    rockhop.load("g", chain(0))
    with pytest.raises(ValueError):
        rockhop.load("g", [(1, 2), (3,)], overwrite=True)
    with rockhop.open("g"), pytest.raises(rockhop.InUseError, match="close its writer"):
        rockhop.load("g", chain(50), overwrite=True)
    (tmp_path / "g/notes.txt").write_text("mine")
    with pytest.raises(FileExistsError, match="notes.txt"):
        rockhop.load("g", chain(50), overwrite=True)
    with pytest.raises(FileExistsError, match="other files"):
        rockhop.load(".", chain(50), overwrite=True)
    assert exported("g") == edges_of(chain(0)) and os.listdir() == ["g"]


@pytest.mark.parametrize("then", [("load", "g", "-", "--overwrite"), ("destroy", "g")])
def test_what_a_killed_overwrite_leaves_is_removed(then):
    rockhop.load("g", chain(0))
    with start("load", "g", "-", "--overwrite") as loader:
        loader.stdin.write("1 2\n" * 300_000)
        loader.stdin.flush()
        assert "another load" in run("load", "g", "-", "--overwrite", stdin="", status=1).stderr
        loader.send_signal(signal.SIGKILL)
    assert exported("g") == edges_of(chain(0)) and len(os.listdir()) == 2
    run(*then, stdin="7 8\n")
    assert os.listdir() == (["g"] if then[0] == "load" else [])


def test_an_opener_beside_overwrites_always_finds_a_whole_index():
    rockhop.load("g", [(0, 1), (1, 9)])

    def overwrite():
        for turn in range(30):
            rockhop.load("g", [(0, 9)] if turn % 2 else [(0, 1), (1, 9)], overwrite=True)

    with ThreadPoolExecutor() as pool:
        overwriting = pool.submit(overwrite)
        while not overwriting.done():
            with rockhop.open("g", read_only=True) as db:
                assert db.distance(0, 9) in (1, 2)
        overwriting.result()


def test_destroy_removes_an_index_and_nothing_else(tmp_path):
    os.mkdir("mine")
    (tmp_path / "mine/data").write_text("keep")
    rockhop.load("g", chain(0))
    os.symlink("../mine", "g/link")
    with rockhop.open("g"), pytest.raises(rockhop.InUseError):
        rockhop.destroy("g")
    for other in ("mine", "mine/data"):
        with pytest.raises(FileExistsError):
            rockhop.destroy(other)
    rockhop.destroy("g")
    rockhop.destroy("g")
    assert os.listdir() == ["mine"] and os.listdir("mine") == ["data"]

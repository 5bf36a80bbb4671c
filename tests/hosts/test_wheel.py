"""The wheels that ./dev wheel has put in dist/."""

import os
import re
import shutil
import sys
import zipfile

import pytest
from program import ROOT, code_blocks, shell

pytestmark = pytest.mark.packaging

PYTHON_TESTS = [
    "exit",
    "fork",
    "live_readers",
    "networkx",
    "paths",
    "python",
    "python_arguments",
    "python_feed",
    "questions",
    "replacement",
    "routes",
    "sqlite_python",
    "tables",
    "upkeep",
]
FIRST_MINOR_WITHOUT_LADYBUG = 15  # It has no wheel for Python 3.15.
FROM_SQLITE = """CREATE TABLE e(source, target); INSERT INTO e VALUES (1, 2), (2, 3);
CREATE VIRTUAL TABLE hops USING rockhop(edges=e); INSERT INTO e VALUES (3, 4);
SELECT rockhop_distance('hops', 1, 4);"""
MAIN_JOBS = f"""
python3 -m venv v && v/bin/pip install -q --no-index --find-links . rockhop && . v/bin/activate
python example.py && python in_sqlite.py
printf '1 2\\n2 3\\n' | gzip | rockhop load i - && rockhop insert i 3 4 && rockhop distance i 1 4
sqlite3 host.db ".load $(python -c 'import rockhop; print(rockhop.sqlite.PATH)')" "{FROM_SQLITE}"
"""
BESIDE_OTHERS = """
import ctypes, sys
if sys.argv[1] == "first":
    import rockhop
ctypes.CDLL("./other_rocksdb.so", ctypes.RTLD_GLOBAL)
import pyarrow, pyarrow.parquet, rocksdict, rockhop

other = rocksdict.Rdict("other")
other[1] = 2
pyarrow.parquet.write_table(pyarrow.table({"source": [1, 2], "target": [2, 3]}), "edges.parquet")
rockhop.load("g", "edges.parquet")
with rockhop.open("g") as db:
    db.insert(3, 4)
    other.flush()
    db.checkpoint()
    print(db.distance(1, 4), other[1])
"""


@pytest.fixture
def wheel():
    (found,) = (ROOT / "dist").glob("rockhop-*-cp311-*.whl")
    return found


def test_in_a_minimal_debian(wheel, tmp_path):
    as_root = "" if os.geteuid() == 0 else "sudo"
    mirror = shell(
        "apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm'", tmp_path
    ).split()[0]
    home = tmp_path / "home"
    home.mkdir()
    examples = code_blocks("docs/python.md", "python")
    (home / "example.py").write_text(examples[0])
    (home / "in_sqlite.py").write_text(next(code for code in examples if "sqlite3" in code))
    (home / "jobs.sh").write_text(MAIN_JOBS)
    shutil.copy(wheel, home)
    shell(f"{sys.executable} -m pip download -q {wheel.name}", home)
    inside = "mount -t proc proc root/proc && chroot --userspec nobody root env -i -C /home PATH=/usr/bin sh -e jobs.sh"
    try:
        shell(
            f"{as_root} debootstrap --variant=minbase --include=python3-venv,sqlite3 bookworm root {mirror}",
            tmp_path,
        )
        installed = shell("dpkg-query --admindir root/var/lib/dpkg --show", tmp_path)
        assert not re.search(
            r"rocksdb|libfmt|libhwy|libarchive|^g\+\+|-dev\b", installed, re.MULTILINE
        )
        shell(f"{as_root} cp -r home root && {as_root} chmod 777 root/home", tmp_path)
        assert shell(f"{as_root} unshare --mount sh -c '{inside}'", tmp_path) == "3\n3\n"
    finally:
        shell(f"{as_root} rm -rf root", tmp_path)


@pytest.mark.parametrize("order", ["first", "last"])
def test_beside_pyarrow_and_other_copies_of_rocksdb(wheel, tmp_path, order):
    """One is real. The other has the system's symbols, is global, and ends the process if it is used."""
    symbols = shell(
        "nm -Dj --defined-only $(cc -print-file-name=librocksdb.so) | grep 7rocksdb", tmp_path
    )
    (tmp_path / "other.c").write_text(
        "".join(f"void {name}() {{ __builtin_trap(); }}\n" for name in symbols.split())
    )
    shell(
        f"cc -shared -fPIC other.c -o other_rocksdb.so && {sys.executable} -m pip install -q --no-deps -t . {wheel}",
        tmp_path,
    )
    (tmp_path / "host.py").write_text(BESIDE_OTHERS)
    assert shell(f"{sys.executable} host.py {order}", tmp_path) == "3 2\n"


def test_each_bundled_library_has_its_licence(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    licences = " ".join(name.rpartition("/")[2] for name in names if "/licenses/" in name)
    libraries = re.findall(r"rockhop\.libs/(lib[a-z]{3})", " ".join(names))
    assert "libroc" in libraries
    assert [
        stem for stem in [*libraries, "nanobind", "cli11", "LICENSE"] if stem not in licences
    ] == []


@pytest.mark.parametrize("python", os.environ.get("ROCKHOP_PYTHONS", "").split())
def test_the_stable_abi_wheel_passes_the_python_tests(python, tmp_path):
    (wheel,) = (ROOT / "dist").glob("rockhop-*-cp312-abi3-*.whl")
    needed = "pytest pytest-xdist pandas networkx pyarrow polars duckdb scipy igraph gunicorn"
    options = f"-q -n 2 -o pythonpath='{ROOT}/tests/support {ROOT}/bench'"
    minor = int(shell(f"{python} -c 'import sys; print(sys.version_info.minor)'", tmp_path))
    if minor < FIRST_MINOR_WITHOUT_LADYBUG:
        needed += " ladybug"
    else:
        options += " -k 'not ladybug'"
    shell(
        f"{python} -m venv v && v/bin/pip install -q --only-binary :all: {wheel} {needed}", tmp_path
    )
    tests = " ".join(f"{ROOT}/tests/hosts/test_{name}.py" for name in PYTHON_TESTS)
    shell(f"v/bin/pytest {options} {tests}", tmp_path, ROCKHOP_INSTALLED="1")

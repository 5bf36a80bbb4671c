"""Builds the self-contained wheels on Debian: make_wheel.py FOLDER PYTHON...

auditwheel bundles the shared libraries. This then makes RocksDB's symbols private, and adds the
licences of all that is inside.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
# Their code is compiled in from headers.
HEADER_PACKAGES = ["libcli11-dev", "nlohmann-json3-dev"]
COMMON_LICENCES = Path("/usr/share/common-licenses")


def run(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True)


def only(folder: Path, pattern: str) -> Path:
    (found,) = folder.glob(pattern)
    return found


def rename_rocksdb_symbols(tree: Path, scratch: Path) -> None:
    """Another RocksDB in the process would otherwise stand in for parts of ours."""
    rocksdb = only(tree, "rockhop.libs/librocksdb*")
    defined = run("nm", "--dynamic", "--defined-only", "--just-symbols", rocksdb).split()
    names = scratch / "symbols"
    names.write_text("".join(f"{name} rockhop{name}\n" for name in defined))
    for library in [rocksdb, *tree.glob("rockhop/*.so")]:
        run("patchelf", "--rename-dynamic-symbols", names, library)


def packages_of_libraries(tree: Path) -> set[str]:
    """The Debian package of each bundled library, whose name auditwheel has given a hash."""
    packages = set()
    for library in (tree / "rockhop.libs").iterdir():
        original = re.sub(r"-[0-9a-f]{8}(?=\.so)", "", library.name)
        packages.add(run("dpkg-query", "--search", f"*/{original}").partition(":")[0])
    return packages


def add_licences(tree: Path) -> None:
    folder = only(tree, "*.dist-info") / "licenses" / "bundled"
    folder.mkdir(parents=True)
    for package in [*packages_of_libraries(tree), *HEADER_PACKAGES]:
        text = Path("/usr/share/doc", package, "copyright").read_text()
        version = run("dpkg-query", "--show", "--showformat", "${Version}", package)
        (folder / f"{package}.txt").write_text(f"Debian's {package} {version}\n\n{text}")
        for common in COMMON_LICENCES.iterdir():
            if str(common) in text:
                shutil.copy(common, folder)
    for file in distribution("nanobind").files or ():
        if file.name == "LICENSE":
            shutil.copy(str(file.locate()), folder / "nanobind.txt")
        if file.name == "robin_map.h":  # nanobind has it inside, with its licence at the top.
            (folder / "robin-map.txt").write_text(file.read_text().partition("*/")[0])


def make_wheel(python: str, destination: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        # Each Python's build takes the engine's objects from the one before.
        keep_objects = f"--config-settings=build-dir={ROOT / 'build-wheel'}"
        pip = ["pip", "--python", python]
        run(*pip, "wheel", "--no-deps", keep_objects, "--wheel-dir", scratch / "plain", ROOT)
        plain = only(scratch, "plain/*.whl")
        run("auditwheel", "repair", "--wheel-dir", scratch / "repaired", plain)
        run("wheel", "unpack", "--dest", scratch / "tree", only(scratch, "repaired/*.whl"))
        tree = only(scratch, "tree/*")
        rename_rocksdb_symbols(tree, scratch)
        add_licences(tree)
        run("wheel", "pack", "--dest-dir", destination, tree)


def main() -> None:
    destination = Path(sys.argv[1])
    destination.mkdir(exist_ok=True)
    for old in destination.glob("rockhop-*.whl"):
        old.unlink()
    for python in sys.argv[2:]:
        make_wheel(python, destination)
    print(*sorted(destination.glob("rockhop-*.whl")), sep="\n")


if __name__ == "__main__":
    main()

"""The examples of docs/embedding.md, built outside the checkout in each way that users build."""

import re
import sys

import pytest
from program import BUILD, ROOT, code_blocks, shell

EXAMPLES = {
    "example.cc": code_blocks("docs/embedding.md", "cpp")[0],
    "example.c": code_blocks("docs/embedding.md", "c")[0],
}
MAIN_JOB = "printf '1 2\\n2 3\\n' | {0} load i - && {0} insert i 3 4 && {0} distance i 1 4"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    shell(f"cmake --install {BUILD} --prefix .", folder)
    return folder


def build_with_cmake(folder, find, options=""):
    (folder / "example.cc").write_text(EXAMPLES["example.cc"])
    lists = code_blocks("docs/embedding.md", "cmake")[0]
    (folder / "CMakeLists.txt").write_text(lists.replace("find_package(rockhop REQUIRED)", find))
    return shell(
        f"(cmake -S . -B b -G Ninja {options} && cmake --build b --target example) >&2 && b/example",
        folder,
    )


def test_find_package(prefix, tmp_path):
    assert (
        build_with_cmake(
            tmp_path, "find_package(rockhop REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}"
        )
        == "2\n1\n"
    )


@pytest.mark.parametrize("source", ["example.c", ROOT / "tests" / "hosts" / "c_api.c"])
def test_c_with_pkg_config(prefix, tmp_path, source):
    (tmp_path / "example.c").write_text(EXAMPLES["example.c"])
    library = next(prefix.glob("**/librockhop.so")).parent
    command = f"cc -std=c99 -pedantic -Wall -Werror {source} $(pkg-config --cflags --libs rockhop) && ./a.out"
    output = shell(
        command, tmp_path, PKG_CONFIG_PATH=f"{library}/pkgconfig", LD_LIBRARY_PATH=str(library)
    )
    assert output == ("2\n1\n" if source == "example.c" else "ok\n")


def test_an_index_in_a_static_variable_closes_at_exit(prefix, tmp_path):
    library = next(prefix.glob("**/librockhop.so")).parent
    build = (
        f"c++ -std=c++20 {ROOT}/tests/hosts/static_host.cc -I{prefix}/include -L{library} -lrockhop"
    )
    command = f"{build} && ./a.out && {prefix}/bin/rockhop degree index 0"
    assert shell(command, tmp_path, LD_LIBRARY_PATH=str(library)) == "20\n"


def test_the_shared_library_exports_only_the_public_api(prefix):
    library = next(prefix.glob("**/librockhop.so"))
    assert "librockhop.so.0" in shell(f"readelf -d {library} | grep SONAME", prefix)
    headers = "".join(path.read_text() for path in prefix.glob("include/rockhop/*.h"))
    symbols = [
        line.split(" ", 2)[2]
        for line in shell(f"nm -DC --defined-only {library}", prefix).splitlines()
    ]
    names = {re.search(r"rockhop::(\w+)|$", symbol).group(1) or symbol for symbol in symbols}
    assert {
        name
        for name in names
        if not re.search(rf"ROCKHOP_EXPORT[^;{{(]*\b{re.escape(name)}\b", headers)
    } == set()
    assert set(re.findall(r"ROCKHOP_EXPORT [^;(]*?(rockhop_\w+)\(", headers)) <= names


def test_the_debian_package(tmp_path):
    shell(
        f"cpack --config {BUILD}/CPackConfig.cmake -B . && dpkg-deb -x rockhop_*.deb root", tmp_path
    )
    assert "librocksdb" in shell("dpkg-deb -f rockhop_*.deb Depends", tmp_path)
    assert shell(MAIN_JOB.format("root/usr/bin/rockhop"), tmp_path) == "3\n"


@pytest.mark.packaging
def test_fetch_content_builds_no_tests(tmp_path):
    fetch = f"include(FetchContent)\nFetchContent_Declare(rockhop GIT_REPOSITORY file://{ROOT} GIT_TAG main)\nFetchContent_MakeAvailable(rockhop)"
    assert build_with_cmake(tmp_path, fetch) == "2\n1\n"
    assert "_tests" not in (tmp_path / "b" / "build.ninja").read_text()


@pytest.mark.packaging
def test_pip_installs_from_git(tmp_path):
    (tmp_path / "example.py").write_text(code_blocks("docs/python.md", "python")[0])
    install = f"pip install git+file://{ROOT} >&2"
    steps = f"{sys.executable} -m venv v && . v/bin/activate && {install} && python example.py"
    assert shell(f"{steps} && {MAIN_JOB.format('rockhop')}", tmp_path) == "3\n"


@pytest.mark.parametrize(
    ("name", "package"), [("RocksDB", "librocksdb-dev"), ("EXPAT", "libexpat1-dev")]
)
def test_a_missing_package_is_named(tmp_path, name, package):
    configure = f"cmake -S {ROOT} -B . -DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON"
    assert f"sudo apt install {package}" in shell(f"! {configure} 2>&1", tmp_path)


def test_a_missing_compiler_is_named(tmp_path):
    configure = f"env -u CXX PATH={tmp_path} $(command -v cmake) -S {ROOT} -B ."
    assert "sudo apt install g++" in shell(f"! {configure} 2>&1", tmp_path)

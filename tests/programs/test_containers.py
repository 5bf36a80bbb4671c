"""Compressed files, archives, folders and wide encodings."""

import bz2
import gzip
import io
import lzma
import subprocess
import tarfile
import zipfile

import pytest
from program import exported, run

TEXT = "".join(f"{v}\tv{v * 7919 % 1000}\n" for v in range(3000))
EDGES = {frozenset(line.split("\t")) for line in TEXT.splitlines()}
BYTES = TEXT.encode()


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def tarred(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return out.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd,
    "zip": lambda data: zipped({"d/README.txt": "see 1 2", "d/g.txt": data, "__MACOSX/._g": "x"}),
    "tar.gz": lambda data: gzip.compress(tarred({"d/meta.g": b"a b", "d/out.g": data})),
}


def load(tmp_path, data, status=0):
    (tmp_path / "input").write_bytes(data)
    done = run("load", tmp_path / "index", tmp_path / "input", status=status)
    assert (tmp_path / "index").exists() == (status == 0)
    return exported(tmp_path / "index") if status == 0 else done.stderr


@pytest.mark.parametrize("kind", PACKERS)
def test_is_detected_by_content(tmp_path, kind):
    assert load(tmp_path, PACKERS[kind](BYTES)) == EDGES


@pytest.mark.parametrize("kind", ["gzip", "bzip2", "xz", "zstd"])
def test_every_member_of_a_joined_file_is_read(tmp_path, kind):
    assert load(tmp_path, PACKERS[kind](BYTES[:9001]) + PACKERS[kind](BYTES[9001:])) == EDGES


@pytest.mark.parametrize("kind", PACKERS)
def test_a_cut_file_is_refused(tmp_path, kind):
    packed = PACKERS[kind](BYTES)
    for size in (20, len(packed) // 2, len(packed) - (400 if kind == "zip" else 3)):
        assert "truncated" in load(tmp_path, packed[:size], status=1)


@pytest.mark.parametrize("kind", PACKERS)
def test_a_corrupt_file_is_refused(tmp_path, kind):
    packed = bytearray(PACKERS[kind](BYTES))
    packed[len(packed) // 2] ^= 4
    assert "input" in load(tmp_path, packed, status=1)


def test_the_gzip_checksum_is_checked(tmp_path):
    packed = bytearray(gzip.compress(BYTES))
    packed[-6] ^= 1
    assert "checksum" in load(tmp_path, packed, status=1)


def test_archives_without_exactly_one_graph_are_refused(tmp_path):
    assert "several" in load(tmp_path, zipped({"a.txt": "1 2", "b.txt": "2 3"}), status=1)
    assert "no graph" in load(tmp_path, tarred({"README": b"1 2"}), status=1)
    assert "xlsx" in load(tmp_path, zipped({"[Content_Types].xml": "<a/>"}), status=1)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    edges = load(
        tmp_path,
        gzip.compress(("Łódź" * (encoding != "cp1252") + "é\tß\n" + TEXT).encode(encoding)),
    )
    assert {key[-1] for (edge,) in [edges - EDGES] for key in edge} == {"é", "ß"}
    assert edges > EDGES


def test_a_folder_of_parts_with_a_header_each(tmp_path):
    parts = tmp_path / "parts"
    parts.mkdir()
    (parts / "_SUCCESS").write_text("")
    (parts / ".part-0.crc").write_bytes(b"\0\1")
    (parts / "part-0.csv").write_text("src,dst\n1,2\n")
    (parts / "part-1.csv.gz").write_bytes(gzip.compress(b"dst,src\n3,2\n"))
    run("load", tmp_path / "index", parts, "--directed")
    assert run("export", tmp_path / "index").stdout == "1\t2\n2\t3\n"


def test_a_graphalytics_edge_file_brings_its_vertices(tmp_path):
    (tmp_path / "g.e").write_text("1 2\n")
    (tmp_path / "g.v").write_text("1\n2\n3\n")
    run("load", tmp_path / "index", tmp_path / "g.e")
    assert run("distance", tmp_path / "index", 1, 3).stdout == "inf\n"

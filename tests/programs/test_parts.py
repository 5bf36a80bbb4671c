"""Tables in several files, and the program's options for reading them."""

import pytest
from program import run


def load(folder, files, *options, status=0):
    for name, text in files.items():
        (folder / name).write_text(text)
    index = folder / "index"
    paths = [folder / name for name in files]
    done = run("load", index, *paths, "--directed", "--overwrite", *options, status=status)
    rows = run("export", index).stdout if status == 0 else ""
    return sorted(rows.replace("\t", ">").split()), done.stderr


@pytest.mark.parametrize(
    "files",
    [
        {"head.csv": ":END_ID,n,:START_ID\n", "a.csv": "2,7,1\n", "b.csv": "3,7,2\n"},
        {"a.csv": "2,7,1\n", "b.csv": "3,7,2\n", "head.csv": ":END_ID,n,:START_ID\n"},
        {"a.csv": "to,n,from\n2,7,1\n", "b.csv": "3,7,2\n"},
        {"h1.csv": "to,from\n", "a.csv": "2,1\n", "h2.csv": "from,to\n", "b.csv": "2,3\n"},
        {"a.csv": "to,from\n", "b.csv": "from,to\n1,2\n2,3\n"},
        {"a.txt": "1 is 2\n2 is 3\n", "b.txt": "1 has 2\n"},
        {"nodes.csv": "id,name\n1,Ann\n2,Bo\n", "edges.csv": "1,2\n2,3\n"},
        {"edges.csv": "from,to\n1,2\n2,3\n", "nodes.csv": "id,name\n1,Ann\n2,Bo\n"},
    ],
)
def test_parts_share_their_header_and_their_columns(tmp_path, files):
    assert load(tmp_path, files)[0] == ["1>2", "2>3"]


def test_id_spaces_count_across_files(tmp_path):
    files = {"knows.csv": "Person.id|Person.id\n1|2\n", "replies.csv": "Post.id|Post.id\n2|3\n"}
    assert "replies.csv:2: the key '2' is in two" in load(tmp_path, files, status=1)[1]
    assert load(tmp_path, files, "--prefix", "auto")[0] == ["Person:1>Person:2", "Post:2>Post:3"]


def test_the_options(tmp_path):
    files = {"g.csv": 'from,to,type,n\n#a,b,"x,y",1\nb,?,z,1\nb,c,z,2\nc,d,w,1\n'}
    options = ["--comments", "none", "--where", 'type="x,y",z', "--where", "n=1", "--missing=?"]
    assert load(tmp_path, files, *options, "--prefix", "s,t")[0] == ["s#a>tb"]
    for option, value in (("--prefix", "a"), ("--where", "type"), ("--comments", "yes")):
        assert f"{option} must be" in load(tmp_path, files, option, value, status=2)[1]

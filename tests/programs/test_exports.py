"""Files as other tools write them: each gives the right graph, a note, or an error that helps."""

import gzip
import random
import re
import resource
import shlex
import signal
import subprocess

import pytest
from program import PROGRAM, run, start

OSMNX = "u,v,key,osmid,oneway,reversed,time\n1,2,0,9,False,False,10\n2,1,0,9,False,True,60\n"
ROADS = "--directed --weighted"
GRAPHML = (
    '<graphml><graph edgedefault="undirected"><edge source="{}" target="b"/></graph></graphml>'
)
FEED = "op,source,target\ninsert,1,2\ninsert,2,3\ndelete,1,2\n"


def declared(encoding, key):
    return (f'<?xml version="1.0" encoding="{encoding}"?>' + GRAPHML.format(key)).encode(encoding)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(name, content, options="", status=0):
    with open(name, "wb") as file:
        file.write(content if isinstance(content, bytes) else content.encode())
    return run("load", "g", name, "--overwrite", *shlex.split(options), status=status).stderr


def edges():
    rows = run("export", "g").stdout.splitlines()
    return sorted(" ".join(row.split("\t")) for row in rows if not row.startswith("#"))


@pytest.mark.parametrize(
    ("name", "content", "options", "expected", "note"),
    [
        ("t.csv", OSMNX, ROADS + " --columns u,v,time", ["1 2 10", "2 1 60"], "row of its own"),
        ("t.csv", OSMNX, ROADS + " --columns u,v,time --direction-columns", ["1 2 10", "2 1 10"], ""),
        ("t.csv", "from,to,w,oneway\n1,2,5,no\n2,1,7,no\n", ROADS, ["1 2 5", "2 1 7"], ""),
        ("t.csv", "from,to,w,oneway\n1,2,5,no\n", ROADS + " --no-direction-columns", ["1 2 5"], ""),
        ("t.csv", "site,10,20\n10,0,3.5\n20,3.1,0\n", ROADS, ["10 20 3.5", "20 10 3.1"], "matrix"),
        ("t.csv", "from,to,tags\na,b,x;y;z\n", "", ["a b"], ""),
        ("t.csv", "pkg,dep,tags\na,b,x|y|z\nb,c,x|y|z\nc,d,x|y\n", "", ["a b", "b c", "c d"], ""),
        ("t.adjlist", "(1, 2) (3, 4) (5, 6)\n(5, 6)\n", "", ["(1, 2) (3, 4)", "(1, 2) (5, 6)"], ""),
        ("t.txt", "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "", ["(0, 0) (0, 1)", "(0, 1) (1, 1)"], ""),
        ("t.csv", 'from,to,x\n"a","b","said \\"hi\\", left"\n"b","c","6\\""\n', "", ["a b", "b c"], ""),
        ("t.csv", 'from,to,x\n"a","b","C:\\"\n"b","c","D:\\"\n', "", ["a b", "b c"], ""),
        ("t.csv", "from,to\n'a,1','b'\n'b','it''s'\n", "--directed", ["a,1 b", "b it's"], "single quotes"),
        ("t.csv", "from,to\n'a','b'\n", "--directed --quotes double", ["'a' 'b'"], ""),
        ("t.csv", "from,to\n's-Hertogenbosch,'t Zand\n", "--directed", ["'s-Hertogenbosch 't Zand"], ""),
        ("t.csv", "from,to,transfer_type,min_time\nA,B,2,120\n", ROADS, ["A B 120"], "min_time"),
        ("t.csv", "from,to,weight\na,b,1e-7\n", ROADS, ["a b 0"], "round to zero"),
        ("t.csv", "from,to,weight\na,b,1\nb,c,Infinity\n", ROADS, ["a b 1"], "skipped"),
        ("t.csv", "from,to,n\na,b,1\nTotal,all,1\n", "--directed", ["Total all", "a b"], "a total"),
        ("t.csv", "from,to\n", "", [], "no edges"),
        ("t.csv", FEED, "--where op=insert", ["1 2", "2 3"], ""),
        ("t.nt", "<a:a> <a:p> <a:b> .  # first\n", "", ["a:a a:b"], ""),
        ("t.nt", '<a:a> <a:p> "x \\" . y"@en .\n<a:a> <a:p> <a:b>.#\n', "", ["a:a a:b"], "literal"),
        ("t.nt", '<a:a> <a:p> <a:b> .\n<a:a> <a:p> "' + "x " * 2**20 + '" .\n', "", ["a:a a:b"], ""),
        ("t.graphml", declared("windows-1252", "€é"), "--directed", ["b €é", "€é b"], ""),
        ("t.graphml", declared("shift_jis", "東京"), "--directed", ["b 東京", "東京 b"], ""),
        ("t.gr", "p sp 2 1\na 1 2 5\n", "--columns 2,1", ["1 2"], "--columns does not apply"),
    ],
    ids=lambda value: "",
)  # fmt: skip
def test_the_graph_is_the_files(name, content, options, expected, note):
    assert note in load(name, content, options)
    assert edges() == expected


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("t.txt", "/* order */\ndigraph g {\na -> b;\n}\n", "Graphviz"),
        ("t.txt", "// order\n# more\ngraph\n{\na -- b;\n}\n", "Graphviz"),
        ("t.csv", FEED, "t.csv:4.*apply"),
        ("t.csv", "+,1,2\n" * 5000 + "-,1,2\n", "t.csv:5001.*apply"),
        ("t.nt", '<a:a> <a:p> <a:b> .\n<a:b> <a:p> "cut sh', "t.nt:2"),
        ("t.nt", '<a:a> <a:p> <a:b> .\n<a:b> <a:p> "no stop"\n', "t.nt:2"),
        ("t.nt", "<a:a> <a:p> <a:b> . <a:b> <a:p> <a:c> .\n", "t.nt:1.*follows the end"),
        ("t.nt", '<a:a> <a:p> "x" . <a:b> <a:p> <a:c> .\n', "t.nt:1.*follows the end"),
        ("t.graphml", '<?xml version="1.0" encoding="none"?>' + GRAPHML, "cannot decode none"),
        ("t.graph", b"\x01\x02\xff" * 9, r"\.properties"),
    ],
    ids=lambda value: "",
)
def test_what_would_be_misread_is_refused(name, content, words):
    assert re.search(words, load(name, content, status=1))


def test_each_file_has_its_own_blank_nodes(tmp_path):
    (tmp_path / "other.nt").write_text("<a:bo> <a:home> _:b0 .\n")
    load("t.nt", "<a:ann> <a:home> _:b0 .\n", "other.nt --directed")
    assert edges() == ["a:ann _:b0", "a:bo _:b0@2"]


LATE = "from,to,oneway\n" + "1,2,yes\n" * 20000


@pytest.mark.parametrize(
    ("name", "content", "options", "advice"),
    [
        ("t.csv", FEED, "", "--where op=insert"),
        ("t.csv", "+,1,2\n+,2,3\n-,1,2\n", "", "--where 1=+"),
        ("t.csv", LATE + "2,3,reversible\n", "--directed", "--no-direction-columns"),
        ("t.csv", LATE + '2,"a \\"b\\", c",yes\n', "", "--quotes backslash"),
        ("t.csv", 'from,to,weight\na,b,"1,500"\n', "--weighted", "--decimal comma"),
        ("t.csv", 'from,to,weight\na,b,"1,500"\n', "--weighted", "--decimal point"),
        ("t.txt", "a b\nb c\nc d e\n", "", "--format adjacency"),
        ("t.txt", "a b\nb c\nc\n", "", "--format adjacency"),
        ("t.csv", "a,b\nb,c\nc,d,e\n", "", "--format adjacency"),
        ("t.txt", "a binds b\nb binds c\nc binds d e\n", "", "--format sif"),
        ("t.csv", ":START_ID(A),:END_ID(B)\n1,1\n", "", "--prefix auto"),
        ("t.txt", "300 299\n" + "".join(f"{n} {n + 1}\n" for n in range(1, 300)), "", "--no-header"),
        ("t.tsv", "from\tto\n'a'\t'b'\n", "", "--quotes single"),
        ("t.csv", "a,b,x;y\nb,c,x;y\n", "", "--format comma"),
        ("t.csv", "from,to\n1,2\n2,-1\n", "", "--missing=-1"),
        ("t.txt", "1 2\n#2 3\n3 4\n", "", "--comments none"),
    ],
    ids=lambda value: "",
)  # fmt: skip
def test_an_advised_option_works(tmp_path, name, content, options, advice):
    (tmp_path / name).write_text(content)
    command = [PROGRAM, "load", "first", name, *options.split()]
    said = subprocess.run(command, capture_output=True, text=True).stderr
    assert advice in said
    assert advice not in load(name, content, f"{options} {advice}")
    assert edges()


def capped(*arguments):
    """Returns the exit status, standard error, and the peak memory in MiB."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**27, 2**27))
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))

    command = ["timeout", "-s", "KILL", "60", "time", "-qf", "%M", PROGRAM, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit)
    return done.returncode, done.stderr, int(done.stderr.split()[-1]) / 1024


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.gr", "p sp 4000000000 1\na 1 2 1\n"),
        ("t.mtx", "%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 1\n1 2\n"),
        ("t.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 4000000000 1\n1 2\n"),
        ("t.net", "*Vertices 4000000000\n*Arcs\n1 2\n"),
        ("t.metis", "4000000000 1\n2\n1\n"),
        ("out.t", "% sym\n% 1 4000000000 4000000000\n1 2\n"),
        ("t.graph", "\0"),
    ],
)  # fmt: skip
def test_a_declared_size_past_the_budget_is_refused_at_once(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    (tmp_path / "t.properties").write_text(properties(4_000_000_000, 1))
    status, said, _ = capped("load", "g", name, "--memory", "64M")
    assert status == 1 and re.search("declares 4000000000 vertices.*--memory", said)
    assert not (tmp_path / "g").exists()


@pytest.mark.parametrize("nested", [True, False])
def test_long_element_names_stay_within_the_budget(tmp_path, nested):
    with gzip.open(tmp_path / "t.graphml.gz", "wt", compresslevel=1) as file:
        file.write("<graphml>")
        for number in range(100):
            file.write(f"<{'x' * 2**21}{number}{'' if nested else '/'}>")
    status, said, peak = capped("load", "g", "t.graphml.gz", "--memory", "64M")
    assert status == 1 and "memory that the XML parser has" in said
    assert peak < 96


def test_a_signal_stops_a_load_that_renumbers(tmp_path):
    """The text key at the end makes it renumber all that it has. The pipe then stays open."""
    load = start("load", "g", "-", "--memory", "64M", "--format", "spaces")
    load.stdin.write(
        "".join(f"{n} {n + 1}\n" for n in range(3_000_000)) + "a b\n" + "1 2\n" * 2**18
    )
    load.stdin.flush()
    load.send_signal(signal.SIGTERM)
    assert load.wait(60) != 0
    assert "interrupted" in load.stderr.read()
    assert list(tmp_path.iterdir()) == []


def properties(vertices, arcs, window=2, interval=2, zeta=3):
    return (
        f"#BVGraph\ngraphclass=it.unimi.dsi.webgraph.BVGraph\nnodes={vertices}\narcs={arcs}\n"
        f"windowsize={window}\nminintervallength={interval}\nzetak={zeta}\ncompressionflags=\n"
    )


def unary(number):
    return "0" * number + "1"


def gamma(number):
    digits = f"{number + 1:b}"
    return unary(len(digits) - 1) + digits[1:]


def zeta_code(number, k):
    h = ((number + 1).bit_length() - 1) // k
    if number + 1 >= 2 << (h * k):
        return unary(h) + f"{number + 1:0{h * k + k}b}"
    return unary(h) + f"{number + 1 - (1 << h * k) | 1 << (h * k + k - 1):b}"[1:]


def signed(offset):
    return 2 * offset if offset >= 0 else -2 * offset - 1


def copy_bits(successors, earlier):
    blocks = [0]
    for other in earlier:
        if (other in successors) != (len(blocks) % 2 == 1):
            blocks.append(0)
        blocks[-1] += 1
    return gamma(len(blocks) - 1) + "".join(gamma(n - (i > 0)) for i, n in enumerate(blocks[:-1]))


def interval_bits(vertex, rest, least):
    """Takes the intervals out of `rest`."""
    runs = []
    for successor in sorted(rest):
        if not runs or runs[-1][-1] != successor - 1:
            runs.append([])
        runs[-1].append(successor)
    runs = [run for run in runs if len(run) >= least]
    bits = gamma(len(runs))
    for i, span in enumerate(runs):
        bits += gamma(span[0] - runs[i - 1][-1] - 2 if i else signed(span[0] - vertex))
        bits += gamma(len(span) - least)
        rest -= set(span)
    return bits


def encode(lists, chance, window, interval, zeta):
    bits = ""
    for vertex, successors in enumerate(lists):
        bits += gamma(len(successors))
        rest = set(successors)
        if rest and window:
            back = chance.randint(0, min(window, vertex))
            bits += unary(back)
            if back:
                bits += copy_bits(successors, sorted(lists[vertex - back]))
                rest -= lists[vertex - back]
        if rest and interval:
            bits += interval_bits(vertex, rest, interval)
        residuals = sorted(rest)
        for i, successor in enumerate(residuals):
            gap = successor - residuals[i - 1] - 1 if i else signed(successor - vertex)
            bits += zeta_code(gap, zeta)
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


@pytest.mark.parametrize(
    ("window", "interval", "zeta"), [(7, 4, 3), (0, 0, 1), (1, 2, 5), (3, 0, 2)]
)
def test_webgraph(tmp_path, window, interval, zeta):
    chance = random.Random(window)
    lists = [set(chance.sample(range(60), chance.choice([0, 1, 5, 40]))) for _ in range(60)] + [
        set()
    ]
    data = encode(lists, chance, window, interval, zeta)
    text = properties(len(lists), sum(map(len, lists)), window, interval, zeta)
    (tmp_path / "t.properties").write_text(text)
    assert "61 vertices" in load("t.graph", data, "--directed")
    assert edges() == sorted(f"{u} {v}" for u, ends in enumerate(lists) for v in ends if u != v)

    assert "truncated" in load("t.graph", data[:-2], status=1)
    assert "damaged" in load("t.graph", data + b"\x01", status=1)
    for extra, words in [
        ("compressionflags=RESIDUALS_NIBBLE", "NIBBLE"),
        ("endianness=little", "little"),
    ]:
        (tmp_path / "t.properties").write_text(text + extra)
        assert words in load("t.graph", data, status=1)

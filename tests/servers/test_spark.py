"""rockhop.spark on executors that are processes of their own."""

import math
import random
import shutil

import pytest
import spark_cluster
from program import code_blocks, run, run_script

import rockhop
import rockhop.spark

pytestmark = pytest.mark.xdist_group("spark")


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    session = spark_cluster.start(tmp_path_factory.mktemp("spark"))
    yield session
    session.stop()


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    rockhop.spark.release()


def as_text(rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def edges_of(index):
    with rockhop.open(index, read_only=True) as db:
        return sorted(db.edges(), key=str)


@pytest.mark.parametrize(
    ("kind", "weighted", "ship"), [("long", False, False), ("string", True, True)]
)
def test_answers_equal_the_programs(spark, tmp_path, caplog, kind, weighted, ship):
    chance = random.Random(1)
    keys = [n * 10**15 - 7 if kind == "long" else f"é {n}" for n in range(300)]
    if kind == "string":
        keys[:4] = ["NA", "7", "007", "1.0"]
    edges = [(*chance.choices(keys[:280], k=2), chance.randint(1, 9) / 4) for _ in range(300)]
    edges += [(u, v, w + 1) for u, v, w in edges[:50]] + [(v, u, w) for u, v, w in edges[50:60]]
    rows = [(n, u, v, w, [n]) for n, (u, v, w) in enumerate([*edges, (None, keys[290], 1.0)])]
    frame = spark.createDataFrame(
        rows, f"id int, src {kind}, dst {kind}, weight double, tags array<int>"
    )
    summary = rockhop.spark.load("g", frame.repartition(3), weighted=weighted)
    assert "skipped 1 rows that have a null" in caplog.text
    plain = rockhop.load("plain", edges, weighted=weighted)
    assert (summary["vertices"], summary["edges"]) == (plain["vertices"], plain["edges"])
    assert summary["edges"] + summary["loops_dropped"] + summary["repeats_dropped"] == len(edges)

    pairs = [tuple(chance.choices(keys, k=2)) for _ in range(3000)]
    printed = run("distance", "plain", "--pairs", "-", stdin=as_text(pairs)).stdout.splitlines()
    expected = [line.rpartition("\t")[2] for line in printed]
    assert {"unknown", "inf"} < set(expected)
    odd = [(None, keys[0]), (keys[0], None), (None, None)]
    if kind == "string":
        odd += [("", keys[0]), ("x" * 2000, keys[0])]
    rows = [(n, {"n": n}, u, v) for n, (u, v) in enumerate(pairs + odd)]
    asked = spark.createDataFrame(
        rows, f"id int, `a.b` map<string, int>, source {kind}, target {kind}"
    )
    with_empty_partitions = asked.repartition(6, asked.id % 2)
    answered = rockhop.spark.distances("g", with_empty_partitions, ship=ship, memory="64M")
    distances = [None if text == "unknown" else float(text) for text in expected] + [None] * len(
        odd
    )
    assert sorted(map(tuple, answered.collect())) == [
        (*row, d) for row, d in zip(rows, distances, strict=True)
    ]
    assert rockhop.spark.distances("g", asked.where("id < 0")).collect() == []


def test_the_options_of_a_load(spark):
    rows = [(1, 1, "rated"), (2, 1, "rated"), (2, 2, "viewed")]
    ratings = spark.createDataFrame(rows, "user_id int, film_id int, kind string")
    rockhop.spark.load(
        "g", ratings, prefix=("u", "f"), where="kind=rated", directed=True, vertices=["x"]
    )
    assert edges_of("g") == [("u1", "f1", 1), ("u2", "f1", 1)]
    with pytest.raises(FileExistsError):
        rockhop.spark.load("g", ratings, prefix=("u", "f"))
    roads = spark.createDataFrame(
        [(1, 2, 3.0, -1.0), (2, 3, 1.0, 2.0)],
        "source int, target int, cost double, reverse_cost double",
    )
    rockhop.spark.load("g", roads, directed=True, weighted=True, overwrite=True)
    assert edges_of("g") == [(1, 2, 3), (2, 3, 1), (3, 2, 2)]
    assert (
        rockhop.spark.load("empty", roads.where("cost > 9").select("source", "target"))["edges"]
        == 0
    )
    gaps = spark.createDataFrame(
        [(1, 2, 3.0), (1, 2, None)], "source int, target int, weight double"
    )
    with pytest.raises(ValueError, match="weight"):
        rockhop.spark.load("gaps", gaps, weighted=True)


def test_a_job_keeps_its_commit(spark, tmp_path):
    rockhop.load("g", [(1, 2), (2, 3), (3, 4)])
    pairs = spark.range(40, numPartitions=4).selectExpr("1 AS source", "4 AS target")
    with rockhop.open("g") as writer:
        writer.insert(1, 3)
        before = rockhop.spark.distances("g", pairs)
        rockhop.spark.distances("g", pairs)
        assert len(list(tmp_path.glob(".g.*"))) == 1
        writer.insert(1, 4)
        writer.checkpoint()
        after = rockhop.spark.distances("g", pairs)
        near = rockhop.spark.distances("g", pairs, max=0, name="near")
    shutil.rmtree("g")
    assert [{row[2] for row in frame.collect()} for frame in (before, after, near)] == [
        {2},
        {1},
        {math.inf},
    ]
    rockhop.spark.release("g")
    assert list(tmp_path.iterdir()) == []


def test_jobs_go_on_after_a_shipped_copy_is_released(spark):
    edges = spark.createDataFrame([(1, 2)], ["a.b", "c`d"])
    rockhop.spark.load("g", edges)
    released = rockhop.spark.distances("g", edges, ship=True)
    rockhop.spark.release("g")
    with pytest.raises(Exception, match="has been released"):
        released.collect()
    answers = rockhop.spark.distances("g", edges, ship=True)
    assert (answers.columns, tuple(answers.first())) == (["a.b", "c`d", "distance"], (1, 2, 1))


def test_a_stream_that_is_stopped_applies_each_batch_once(spark, tmp_path):
    rockhop.create("g")
    (tmp_path / "in").mkdir()
    for number, rows in enumerate(["1,2,insert\n2,3,insert\n", "1,2,remove\n3,4,insert\n"]):
        (tmp_path / "in" / f"{number}.csv").write_text(rows)
    calls = []

    def commit(changes, batch_id):
        calls.append((batch_id, rockhop.spark.apply("g", changes, batch_id)))
        if len(calls) == 2:
            raise RuntimeError("stopped between the two commits")

    def run_stream():
        source = spark.readStream.option("maxFilesPerTrigger", 1).csv(
            str(tmp_path / "in"), "source int, target int, op string"
        )
        sink = source.writeStream.foreachBatch(commit).option(
            "checkpointLocation", str(tmp_path / "progress")
        )
        sink.trigger(availableNow=True).start().awaitTermination()

    with pytest.raises(Exception, match="stopped between"):
        run_stream()
    with rockhop.open("g") as db:
        db.insert(1, 2)  # A second run of the last batch would remove it.
    (tmp_path / "in" / "2.csv").write_text("4,5,insert\n")
    run_stream()
    assert calls == [(0, True), (1, True), (1, False), (2, True)]
    assert edges_of("g") == [(1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1)]


def test_changes_are_in_order_and_atomic(spark, caplog):
    rockhop.load("g", [("a", "b", 1)], weighted=True, directed=True, position=7)

    def changes(*rows):
        return spark.createDataFrame(rows, "op string, source string, target string, weight double")

    heavier = changes(
        ("remove", "a", "b", None), ("INSERT", "a", "b", 2.5), ("insert", None, "b", 1.0)
    )
    assert not rockhop.spark.apply("g", heavier, 0)
    assert "needs first_position=8" in caplog.text
    for bad, words in [
        (("upsert", "x", "y", 1.0), "'upsert'"),
        (("insert", "x", "y", None), "null"),
    ]:
        with pytest.raises(ValueError, match=words):
            rockhop.spark.apply("g", changes(("remove", "a", "b", None), bad))
    assert edges_of("g") == [("a", "b", 1)]
    assert rockhop.spark.apply("g", heavier, 0, first_position=8)
    assert edges_of("g") == [("a", "b", 2.5)]


def test_rows_of_files_need_an_order(spark, tmp_path):
    rockhop.load("g", [(1, 2)])
    (tmp_path / "feed").mkdir()
    (tmp_path / "feed/1.csv").write_text("1,insert,2,3\n")
    (tmp_path / "feed/2.csv").write_text("2,remove,3,2\n3,insert,3,4\n")  # Larger, so read first.
    changes = spark.read.csv(str(tmp_path / "feed"), "at int, op string, a long, b long")
    with pytest.raises(ValueError, match="both inserts and removes.*order_by"):
        rockhop.spark.apply("g", changes.drop("at"))
    with pytest.raises(ValueError, match="does not tell the two rows apart"):
        rockhop.spark.apply("g", changes.selectExpr("op", "a", "b", "0 AS at"), order_by="at")
    rockhop.spark.apply("g", changes, order_by="at")
    rockhop.spark.apply("g", changes.orderBy("at").drop("at"))
    rockhop.spark.apply("g", changes.where("at > 1").drop("at"))
    assert edges_of("g") == [(1, 2, 1), (3, 4, 1)]


def test_the_change_feed_of_delta_lake(spark):
    rockhop.load("g", [(1, 2, 1)], weighted=True)
    rows = [
        (2, 3, 1.0, "delete", 10),
        (1, 2, 9.0, "update_postimage", 9),
        (1, 2, 1.0, "update_preimage", 9),
        (2, 3, 1.0, "insert", 9),
    ]
    schema = "a long, b long, w double, _change_type string, _commit_version long"
    rockhop.spark.apply("g", spark.createDataFrame(rows, schema))
    assert edges_of("g") == [(1, 2, 9)]


def test_a_skipped_batch_is_still_read(spark):
    rockhop.load("g", [(1, 2)], position=5)
    seen = spark.sparkContext.accumulator(0)
    rows = spark.sparkContext.parallelize([(2, 3), (3, 4)]).map(lambda row: seen.add(1) or row)
    assert not rockhop.spark.apply("g", spark.createDataFrame(rows, "a long, b long"), 0)
    assert seen.value == 2


def test_under_spark_connect(tmp_path):
    script = """
        import os, sys
        os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
        import rockhop.spark
        from pyspark.sql import SparkSession

        builder = SparkSession.builder.config("spark.ui.enabled", "false")
        builder = builder.config("spark.connect.grpc.binding.address", "127.0.0.1")
        spark = builder.remote("local[1]").getOrCreate()
        rockhop.spark.load("g", spark.createDataFrame([(1, 2), (2, 3)], "a long, b long"))
        changes = [("remove", 2, 3), ("insert", 2, 3), ("insert", 3, 4)]
        rockhop.spark.apply("g", spark.createDataFrame(changes, "op string, a long, b long"))
        pairs = spark.createDataFrame([(1, 4)], "a long, b long")
        print(rockhop.spark.distances("g", pairs, ship=True).first().distance)
        spark.stop()
        """
    assert run_script(tmp_path, script).split()[-1] == "3.0"


def test_the_manual(spark):
    exec(code_blocks("docs/spark.md", "python")[0], {})

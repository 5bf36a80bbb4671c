"""Upkeep in a host that forks, exits, is killed, or allows it no thread, and what can be watched."""

import json
import random
import textwrap

import pytest
from program import bfs, run, run_script

import rockhop

# Each commit lengthens a ladder, until the upkeep that this brings on is seen at work.
GROWTH = """
import os, sys, rockhop

def grow_until_it_rebuilds(db):
    for commit in range(db.position + 1, 20_000):
        with db.batch(position=commit, sync=False) as batch:
            for v in range(commit * 100, commit * 100 + 100):
                batch.insert(v, v - 2).insert(v, v ^ 1)
        if db.metrics()["upkeep"] == "rebuilding":
            return
    raise AssertionError("no rebuild was seen")

rockhop.load("g", [(98, 99)])
db = rockhop.open("g")
grow_until_it_rebuilds(db)
print(db.position, flush=True)
"""


@pytest.mark.parametrize(
    "ending",
    [
        "db.close()",
        "del db",
        "sys.exit(0)",
        "os._exit(0)",
        """
        if os.fork() == 0:
            db.close()
            sys.exit(0)
        assert os.wait()[1] == 0
        db.run_upkeep()
        assert db.metrics()["rebuilds"] > 0 and db.metrics()["failed_rebuilds"] == 0
        """,
    ],
)
def test_a_host_ends_or_forks_during_a_rebuild(tmp_path, ending):
    commits = int(run_script(tmp_path, GROWTH + textwrap.dedent(ending)))
    stats = json.loads(run("stats", tmp_path / "g", "--json").stdout)
    assert stats["position"] == commits and stats["vertices"] == 100 * commits + 2
    assert run("distance", tmp_path / "g", 98, 100 * commits).stdout == f"{50 * commits - 49}\n"
    run("insert", tmp_path / "g", 0, 98)
    run("verify", tmp_path / "g")
    assert len([*(tmp_path / "g").glob("store*")]) == 1


def test_a_host_drives_upkeep_itself(tmp_path):
    rng = random.Random(1)
    edges = [(v, rng.randrange(v)) for v in range(1, 150_000)]
    rockhop.load(tmp_path / "g", edges[:10])
    with rockhop.open(tmp_path / "g", background_upkeep=False) as db:
        db.apply((("insert", *edge) for edge in edges), batch=500, sync=False)
        db.distances([(1, v) for v in range(150_000)])
        assert db.metrics()["rebuild_due"] >= 1 and db.metrics()["rebuilds"] == 0
        db.run_upkeep()
        assert db.metrics()["rebuild_due"] < 1 and db.metrics()["rebuilds"] == 1
        depths = bfs(edges, 7)
        assert list(db.distances(7, list(depths))) == list(depths.values())


def test_no_file_holds_a_removed_key_after_a_rebuild(tmp_path):
    def holders(key):
        files = [path for path in (tmp_path / "g").rglob("*") if path.is_file()]
        return [path.name for path in files if key.encode() in path.read_bytes()]

    rockhop.load(tmp_path / "g", [("Qz7-loaded-Xw", "kept"), ("kept", "other")])
    with rockhop.open(tmp_path / "g") as db, rockhop.open(tmp_path / "g", read_only=True) as reader:
        db.insert("Vk3-logged-Jy", "kept")
        for key in ("Qz7-loaded-Xw", "Vk3-logged-Jy"):
            db.remove_vertex(key)
            assert holders(key)
        db.rebuild()
        assert holders("Qz7-loaded-Xw") == holders("Vk3-logged-Jy") == []
        assert sorted(reader.vertices()) == ["kept", "other"]


def test_metrics_count_every_call(tmp_path):
    rockhop.load(tmp_path / "g", [(1, 2)])
    with rockhop.open(tmp_path / "g") as db:
        for v in range(3, 8):
            db.insert(v - 1, v, sync=v % 2 == 0)
        for _ in range(1000):
            db.distance(1, 7)
        db.distances([(1, 2)] * 50)
        metrics = db.stats()["metrics"]
        assert [metrics[name]["count"] for name in ("queries", "commits", "syncs")] == [1050, 5, 2]
        assert metrics["log_size"] == sum(f.stat().st_size for f in (tmp_path / "g/log").iterdir())
        assert metrics["upkeep"] == "idle" and 0.9 < metrics["cache_hit_rate"] <= 1

        lines = db.prometheus('a "b"').splitlines()
        samples = dict(line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        buckets = [
            int(n) for name, n in samples.items() if name.startswith("rockhop_query_seconds_b")
        ]
        assert buckets == sorted(buckets)
        assert samples[r'rockhop_query_seconds_bucket{index="a \"b\"",le="+Inf"}'] == "1050"
        assert samples[r'rockhop_query_seconds_count{index="a \"b\""}'] == "1050"

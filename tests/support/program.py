"""Runs the built program, and gives the plain answers to hold it to."""

import os
import re
import subprocess
import sys
import textwrap
from collections import deque
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
PROGRAM = BUILD / "rockhop"


def run(*arguments, stdin=None, status=0):
    done = subprocess.run(
        [PROGRAM, *map(str, arguments)], input=stdin, capture_output=True, text=True, timeout=300
    )
    assert status in (None, done.returncode), done.stderr
    return done


def start(*arguments, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([PROGRAM, *map(str, arguments)], text=True, **(pipes | options))


def exported(index):
    return {frozenset(line.split("\t")[:2]) for line in run("export", index).stdout.splitlines()}


def bfs(edges, source, directed=False):
    lists = {}
    for u, v in edges:
        lists.setdefault(u, []).append(v)
        if not directed:
            lists.setdefault(v, []).append(u)
    depths, queue = {source: 0}, deque([source])
    while queue:
        u = queue.popleft()
        for v in lists.get(u, ()):
            if v not in depths:
                depths[v] = depths[u] + 1
                queue.append(v)
    return depths


def code_blocks(page, language):
    """The examples of one language in a page of the docs."""
    blocks = [
        part.split("```")[0] for part in (ROOT / page).read_text().split(f"```{language}\n")[1:]
    ]
    assert blocks
    return blocks


def shell(command, folder, **variables):
    done = subprocess.run(
        ["bash", "-euc", command],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def console_steps(block):
    """Each command, with the indented lines that continue it, and what it prints."""
    return re.findall(r"^\$ (.*\n(?: .*\n)*)((?:[^$].*\n)*)", block, re.MULTILINE)


def check_console(block, folder):
    """Runs the lines of a page that start with "$ ", and compares their output with those between."""
    for command, expected in console_steps(block):
        printed = shell(command, folder, PATH=f"{BUILD}:{os.environ['PATH']}")
        assert printed.split() == expected.split(), command


def with_package():
    """The environment in which a new Python finds the built package, unless a wheel is on trial."""
    folder = "" if "ROCKHOP_INSTALLED" in os.environ else str(BUILD / "python")
    return os.environ | {"PYTHONPATH": folder}


def python(*arguments, folder):
    """Runs a new Python, which must end by itself and in good order, and returns its output."""
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=with_package(),
        capture_output=True,
        text=True,
        timeout=90,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_script(folder, script):
    (folder / "host.py").write_text(textwrap.dedent(script))
    return python("host.py", folder=folder)

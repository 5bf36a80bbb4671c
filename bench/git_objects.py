"""Prints the objects in the history of a git repository's HEAD as a list of edges.

A commit leads to its parents and its tree, and a tree to its entries. Objects are numbered from the
oldest on.

    python3 bench/git_objects.py REPOSITORY > git-objects.txt
"""

import re
import subprocess
import sys

TREE_ENTRY = re.compile(rb"(\d+) [^\0]+\0(.{20})", re.DOTALL)
TREE_MODE = b"40000"


class History:
    def __init__(self, repository: str) -> None:
        self.git = ["git", "-C", repository]
        self.reader = subprocess.Popen(
            [*self.git, "cat-file", "--batch"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.numbers: dict[bytes, str] = {}

    def read(self, name: bytes) -> bytes:
        assert self.reader.stdin and self.reader.stdout
        self.reader.stdin.write(name.hex().encode() + b"\n")
        self.reader.stdin.flush()
        size = int(self.reader.stdout.readline().split()[2])
        return self.reader.stdout.read(size + 1)[:-1]

    def add(self, name: bytes, targets: list[bytes]) -> None:
        number = self.numbers[name] = str(len(self.numbers))
        if targets:
            ends = map(self.numbers.__getitem__, targets)
            sys.stdout.write(f"{number} " + f"\n{number} ".join(ends) + "\n")

    def add_tree(self, name: bytes) -> None:
        entries = TREE_ENTRY.findall(self.read(name))
        for mode, entry in entries:
            if entry in self.numbers:
                continue
            if mode == TREE_MODE:
                self.add_tree(entry)
            else:
                self.add(entry, [])
        self.add(name, [entry for _, entry in entries])

    def add_commits(self) -> None:
        log = [*self.git, "log", "--reverse", "--date-order", "--format=%H %T %P"]
        for line in subprocess.check_output(log, text=True).splitlines():
            commit, tree, *parents = map(bytes.fromhex, line.split())
            if tree not in self.numbers:
                self.add_tree(tree)
            self.add(commit, [tree, *parents])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    History(sys.argv[1]).add_commits()

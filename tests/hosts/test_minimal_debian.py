"""The manual's first steps, word for word, from a clean checkout in a minimal Debian."""

import os
import re

import pytest
from program import ROOT, code_blocks, console_steps, shell

pytestmark = pytest.mark.packaging

AS_ROOT = "" if os.geteuid() == 0 else "sudo"
PREPARE = """
echo 'APT::Get::Assume-Yes "true";' > /etc/apt/apt.conf.d/yes
printf '#!/bin/sh\\nexit 101\\n' > /usr/sbin/policy-rc.d && chmod +x /usr/sbin/policy-rc.d
cd /home/rockhop
"""
FIRST_ANSWER = """
cat /home/settings >> /etc/postgresql/15/main/postgresql.conf
echo "listen_addresses = ''" >> /etc/postgresql/15/main/postgresql.conf
pg_ctlcluster 15 main start
runuser -u postgres -- psql -qAt -v ON_ERROR_STOP=1 < /home/example.sql >> /home/printed
"""


@pytest.fixture(scope="module")
def follow(tmp_path_factory):
    """Runs a script in the checkout, and returns the words that it has put in /home/printed."""
    folder = tmp_path_factory.mktemp("debian")
    mirror = shell("apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm'", folder)
    variables = "PATH=/usr/sbin:/usr/bin HOME=/root PIP_CERT=/home/ca-certificates.crt"
    inside = (
        "mount -t proc proc root/proc && mount -t tmpfs tmpfs root/dev/shm && "
        "mount -t devpts -o newinstance,ptmxmode=666 devpts root/dev/pts && "
        f"chroot root env -i {variables} bash -e /home/steps.sh < /dev/null"
    )

    def run(script, **files):
        for name, text in {"steps.sh": PREPARE + script, "printed": "", **files}.items():
            (folder / name).write_text(text)
            shell(f"{AS_ROOT} cp {name} root/home", folder)
        shell(f"{AS_ROOT} unshare --mount --pid --fork sh -c '{inside}'", folder)
        return (folder / "root/home/printed").read_text().split()

    try:
        bootstrap = (
            f"debootstrap --variant=minbase --include=sudo bookworm root {mirror.split()[0]}"
        )
        shell(f"git clone -q {ROOT} rockhop && {AS_ROOT} {bootstrap}", folder)
        # It trusts the package servers that this machine does.
        shell(f"{AS_ROOT} cp -r rockhop /etc/ssl/certs/ca-certificates.crt root/home", folder)
        yield run
    finally:
        shell(f"{AS_ROOT} rm -rf root", folder)


def commands_and_results(page):
    steps = [step for block in code_blocks(page, "console") for step in console_steps(block)]
    commands = "".join(command for command, _ in steps)
    return f"{{\n{commands}}} >> /home/printed\n", "".join(printed for _, printed in steps).split()


def test_the_tutorial(follow):
    commands, results = commands_and_results("docs/tutorial.md")
    assert follow(code_blocks("docs/tutorial.md", "sh")[0] + commands) == results


def test_postgresql_to_a_first_answer(follow):
    page = "docs/postgres.md"
    example = code_blocks(page, "sql")[0]
    files = {"settings": code_blocks(page, "ini")[0], "example.sql": example}
    printed = follow(code_blocks(page, "sh")[0] + FIRST_ANSWER, **files)
    assert printed == " ".join(re.findall("--> (.*)", example)).split()


def test_the_readme(follow):
    commands, results = commands_and_results("README.md")
    example = code_blocks("README.md", "python")[0]
    set_up = code_blocks("README.md", "sh")[0] + code_blocks("docs/python.md", "sh")[0]
    script = f'{set_up}PATH=$PWD/build:$PATH; cd "$(mktemp -d)"\n{commands}'
    printed = follow(script + "python /home/example.py >> /home/printed", **{"example.py": example})
    assert printed == results + " ".join(re.findall(r"print.*  # (.*)", example)).split()

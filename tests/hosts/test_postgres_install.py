"""docs/postgres.md, word for word, from a clean checkout in a minimal Debian."""

import os
import re

import pytest
from program import ROOT, code_blocks, shell

pytestmark = pytest.mark.packaging

PAGE = "docs/postgres.md"
AS_ROOT = "" if os.geteuid() == 0 else "sudo"
FIRST_ANSWER = """
cat /home/settings >> /etc/postgresql/15/main/postgresql.conf
echo "listen_addresses = ''" >> /etc/postgresql/15/main/postgresql.conf
pg_ctlcluster 15 main start
runuser -u postgres -- psql -qAt -v ON_ERROR_STOP=1 < /home/example.sql > /home/answers
"""


def test_from_a_clean_checkout_to_a_first_answer(tmp_path):
    mirror = shell("apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm'", tmp_path)
    example = code_blocks(PAGE, "sql")[0]
    home = tmp_path / "home"
    shell(f"git clone -q {ROOT} {home}/rockhop", tmp_path)
    (home / "settings").write_text(code_blocks(PAGE, "ini")[0])
    (home / "example.sql").write_text(example)
    prepare = """
        echo 'APT::Get::Assume-Yes "true";' > /etc/apt/apt.conf.d/yes
        printf '#!/bin/sh\\nexit 101\\n' > /usr/sbin/policy-rc.d && chmod +x /usr/sbin/policy-rc.d
        cd /home/rockhop
        """
    (home / "steps.sh").write_text(prepare + code_blocks(PAGE, "sh")[0] + FIRST_ANSWER)
    inside = (
        "mount -t proc proc root/proc && mount -t tmpfs tmpfs root/dev/shm && "
        "chroot root env -i PATH=/usr/sbin:/usr/bin bash -e /home/steps.sh < /dev/null"
    )
    try:
        bootstrap = (
            f"debootstrap --variant=minbase --include=sudo bookworm root {mirror.split()[0]}"
        )
        shell(f"{AS_ROOT} {bootstrap} && {AS_ROOT} cp -r home root", tmp_path)
        shell(f"{AS_ROOT} unshare --mount --pid --fork sh -c '{inside}'", tmp_path)
        answers = (tmp_path / "root/home/answers").read_text()
        assert answers.split() == " ".join(re.findall("--> (.*)", example)).split()
    finally:
        shell(f"{AS_ROOT} rm -rf root", tmp_path)

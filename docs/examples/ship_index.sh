#!/bin/sh
# Builds an index where there is time and disk, and serves it elsewhere: ship_index.sh EDGES
set -eu

# On the machine that builds. The load keeps to its budget, however large the graph is.
rockhop load built "$1" --memory 256M --overwrite
rockhop verify built
tar -czf index.tar.gz -C built .

# On each machine that serves. A closed index is just a folder, and may be read-only.
release=$(mktemp -d "$PWD/release-XXXXXX")
tar -xzf index.tar.gz -C "$release"

# Renaming a link switches in one step. A reader that was started with --follow-replacement moves to
# the new index by itself.
ln -s "$release" next
mv -T next current
rockhop stats current

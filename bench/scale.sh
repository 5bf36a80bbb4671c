#!/usr/bin/env bash
# Loads a generated graph from a pipe, then queries it, updates it, kills the writer and recovers.
#
#   bench/scale.sh FOLDER [VERTICES [EDGES [MEMORY]]]
#
# The defaults need about 30 GB free in FOLDER.
set -euo pipefail
build=${BUILD:-$(dirname "$0")/../build}
index=${1:?usage: bench/scale.sh FOLDER [VERTICES [EDGES [MEMORY]]]}/scale-index
vertices=${2:-100000000} edges=${3:-1000000000} memory=${4:-2G} skew=2

used() { df --output=used -BM "$(dirname "$index")" | tail -1 | tr -dc 0-9; }
before=$(used) peak=0
"$build/rockhop" generate --vertices "$vertices" --edges "$edges" --skew $skew |
  /usr/bin/time -f 'load: %e s, peak %M KiB' \
    "$build/rockhop" load "$index" - --memory "$memory" --timing &
while kill -0 $! 2>/dev/null; do
  now=$(($(used) - before))
  if ((now > peak)); then peak=$now; fi
  sleep 1
done
wait $!
echo "peak disk: $peak MiB"
"$build/rockhop" stats "$index" --memory "$memory" | grep -v '^landmarks'
"$build/rockhop_scale" "$index" "$memory" "$vertices" "$edges" $skew

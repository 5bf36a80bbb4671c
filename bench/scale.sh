#!/usr/bin/env bash
# Loads a billion edges from a pipe, then queries them, updates them, kills the writer, recovers, and
# checks answers. `./dev scale` builds what it needs and runs it.
#
#   bench/scale.sh FOLDER power-law [VERTICES EDGES]
#   bench/scale.sh FOLDER web CRAWL [COPIES]
#
# MEMORY is the budget, by default 2G. The defaults need about 40 GB free in FOLDER.
set -euo pipefail
build=${BUILD:-$(dirname "$0")/../build}
memory=${MEMORY:-2G}
case ${2:-} in
  power-law)
    edges=("$build/rockhop" generate --vertices "${3:-100000000}" --edges "${4:-1000000000}" --skew 2)
    ;;
  web) edges=("$build/tile" "${3:?give a crawl as a list of edges}" "${4:-370}" 1) ;;
  *)
    sed -n '5,6s/^#  /usage:/p' "$0" >&2
    exit 2
    ;;
esac
folder=$1
index=$folder/$2-index
mkdir -p "$folder"

used() { df --output=used -BM "$folder" | tail -1 | tr -dc 0-9; }
before=$(used) peak=0
"${edges[@]}" | /usr/bin/time -f 'load: %e s, peak %M KiB' \
  "$build/rockhop" load "$index" - --memory "$memory" --timing &
while kill -0 $! 2>/dev/null; do
  now=$(($(used) - before))
  if ((now > peak)); then peak=$now; fi
  sleep 1
done
wait $!
echo "peak disk: $peak MiB"
"$build/rockhop" stats "$index" --memory "$memory" | cut -c -80
"${edges[@]}" | "$build/rockhop_scale" "$index" "$memory" "$folder"

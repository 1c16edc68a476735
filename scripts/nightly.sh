#!/usr/bin/env bash
# The jobs of a nightly run. Each writes one folder in $RESULTS, and `report` merges them all.
#
#   scripts/nightly.sh shard K/N      one shard of a campaign
#   scripts/nightly.sh fuzz TARGET    one fuzz target; options for `cargo fuzz` may follow
#   scripts/nightly.sh report         $RESULTS/../report, and the job summary on GitHub
set -euo pipefail

REDERIVE=${REDERIVE:-rederive}
RESULTS=${RESULTS:-rederive-out/results}
DURATION=${DURATION:-1800}
# All shards of one night need the same seed and engines.
SEED=${SEED:-$(date -u +%Y%m%d)}
ENGINES=${ENGINES:-regex regex-automata regex-syntax}
# Engines whose latest release is tested too.
LATEST=${LATEST:-}

shard() {
    local engine options=()
    # One engine that cannot be fetched must not cost the night. The log says why.
    for engine in $LATEST; do
        ! "$REDERIVE" engines "$engine@latest" >&2 || ENGINES+=" $engine@latest"
    done
    for engine in $ENGINES; do
        options+=(--engine "$engine")
    done
    "$REDERIVE" fuzz "${options[@]}" --seed "$SEED" --shard "$1" --time "${DURATION}s" \
        --out "$RESULTS/shard-${1%/*}"
}

fuzz() {
    local out=$RESULTS/fuzz-$1
    mkdir -p "$out/findings" "$out/artifacts/$1"
    out=$(cd "$out" && pwd)
    REDERIVE_OUT=$out "$(dirname "$0")/fuzz.sh" "$@" -- \
        -max_total_time="$DURATION" -artifact_prefix="$out/artifacts/$1/"
}

report() {
    local out status=0
    out=$(dirname "$RESULTS")/report
    "$REDERIVE" report "$RESULTS"/*/ --out "$out" --html "$out/report.html" \
        --markdown "$out/summary.md" --junit "$out/junit.xml" || status=$?
    if [ -n "${GITHUB_STEP_SUMMARY:-}" ] && [ -f "$out/summary.md" ]; then
        cat "$out/summary.md" >>"$GITHUB_STEP_SUMMARY"
    fi
    return $status
}

case ${1:-}:$# in
shard:2 | fuzz:[2-9] | report:1) "$@" ;;
*)
    sed -n 's/^#  */ /; 4,6p' "$0" >&2
    exit 2
    ;;
esac

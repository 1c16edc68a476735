#!/usr/bin/env bash
# Runs every example of every listed bug on the latest release of its engine, records in
# harness/engines/*/known.toml where it is wrong or fixed, and writes docs/bugs.md again.
#
# It needs the runtimes that `.ci/run runtimes install` gives, and micromamba. It fails for an
# entry that a person must look at, such as one that a release has fixed in part.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo update regex regex-automata regex-syntax
status=0
cargo test --workspace --lib -- --ignored --nocapture record_the_latest_releases || status=1
# The lists are built in, so this takes a second build.
REDERIVE_LATEST=1 REDERIVE_WRITE_PAGE=1 cargo test --workspace --lib -- example_tests || status=1
git diff --stat
exit $status

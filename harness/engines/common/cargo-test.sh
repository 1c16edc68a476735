#!/bin/sh
# As run-test.sh, for a test of the crate $2 at $ENGINE_VERSION.
mkdir src && cp "$1" src/lib.rs || exit 2
printf '[package]\nname = "case"\nedition = "2021"\n[workspace]\n[dependencies]\n%s = "=%s"\n' \
    "$2" "$ENGINE_VERSION" >Cargo.toml
cargo test --quiet --lib --no-run || exit 2
cargo test --quiet --lib || exit 1

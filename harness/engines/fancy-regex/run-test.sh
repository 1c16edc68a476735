#!/bin/sh
exec "$(dirname "$0")/../common/cargo-test.sh" "$1" fancy-regex

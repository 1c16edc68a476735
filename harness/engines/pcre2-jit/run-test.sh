#!/bin/sh
exec "$(dirname "$0")/../pcre2/run-test.sh" "$@"

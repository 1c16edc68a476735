#!/bin/sh
PCRE2TEST_OPTIONS=-16 exec "$(dirname "$0")/../pcre2/run-test.sh" "$@"

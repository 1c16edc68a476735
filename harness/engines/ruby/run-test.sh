#!/bin/sh
# Runs the case in the file $1 with the engine's own test program, in a scratch working folder.
# Exit status: 0 it passes; 1 it fails; 2 it cannot be built; 77 that program is not installed.
ruby -e 'require "test/unit/version"' || exit 77
{ printf 'require "test/unit"\nclass TestRegexp < Test::Unit::TestCase\n' && cat "$1" && echo end; } >test_case.rb
ruby -c test_case.rb || exit 2
ruby test_case.rb || exit 1

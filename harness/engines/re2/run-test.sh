#!/bin/sh
# Runs the case in the file $1 with the engine's own test program, in a scratch working folder.
# Exit status: 0 it passes; 1 it fails; 2 it cannot be built; 77 that program is not installed.
pkg-config --exists gtest_main || exit 77
printf '#include <%s>\n' algorithm gtest/gtest.h re2/re2.h re2/set.h | cat - "$1" >case.cc
# shellcheck disable=SC2046 # The flags are several words.
c++ -std=c++17 case.cc -o tests $(pkg-config --cflags --libs re2 gtest_main) || exit 2
./tests || exit 1

#!/bin/sh
# Runs the case in the file $1 with the engine's own test program, in a scratch working folder.
# Exit status: 0 it passes; 1 it fails; 2 it cannot be built; 77 that program is not installed.
python3 -m pip install --quiet --target . "regex==$ENGINE_VERSION" || exit 77
{ printf 'import regex, unittest\nclass Tests(unittest.TestCase):\n' && cat "$1"; } >test_case.py
python3 -m py_compile test_case.py || exit 2
python3 -m unittest test_case || exit 1

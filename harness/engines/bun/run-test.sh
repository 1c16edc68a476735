#!/bin/sh
# Runs the case in the file $1 with the engine's own test program, in a scratch working folder.
# Exit status: 0 it passes; 1 it fails; 2 it cannot be built; 77 that program is not installed.
# A stress test needs nothing but the engine.
cp "$1" case.js
bun build --no-bundle case.js >/dev/null || exit 2
bun case.js || exit 1

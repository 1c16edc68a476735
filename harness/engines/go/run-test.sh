#!/bin/sh
# Runs the case in the file $1 with the engine's own test program, in a scratch working folder.
# Exit status: 0 it passes; 1 it fails; 2 it cannot be built; 77 that program is not installed.
# Dot imports stand in for being inside the package.
printf 'package tests\nimport (\n"reflect"\n. "regexp"\n"strings"\n"testing"\n)\nvar _ = strings.NewReader\n' |
    cat - "$1" >case_test.go
go test -vet=off -c -o tests case_test.go || exit 2
./tests || exit 1

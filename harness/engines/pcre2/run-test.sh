#!/bin/sh
# Runs the case in the file $1 with the engine's own test program, in a scratch working folder.
# Exit status: 0 it passes; 1 it fails; 2 it cannot be built; 77 that program is not installed.
command -v pcre2test >/dev/null || exit 77
pcre2test -q ${PCRE2TEST_OPTIONS:+"$PCRE2TEST_OPTIONS"} "$1" >said || exit 1
cat said
! grep -q '^\*\*' said || exit 2
# What follows the subjects' lines, without groups that are unset, and with `\x{h}` for each escape.
sed '1,/^    /d; /^    /d; /<unset>$/d; /^ *[0-9]*+ <unset>/d; /^$/d; s/ *$//' said >actual
sed -n 's/^#  \( \?[0-9]\+[:+]\)/\1/p; s/^#   \(No match\)/\1/p' "$1" | sed 's/ *$//' >expected
if grep -q '^#   Failed' "$1"; then
    grep -q '^Failed: error' said
elif grep -q '^#   a match$' "$1"; then
    grep -q '^ 0:' actual
elif grep -q '^#   the result' "$1"; then
    [ "$(sed -n 's/^#   the result \?//p' "$1" | sed 's/ *$//')" = "$(sed 's/^ *[0-9]*: \?//' actual)" ]
elif grep -q allaftertext "$1"; then
    cmp -s expected actual
else
    # Without `allaftertext`, the case says nothing of the groups.
    grep -v '^ \?[1-9][0-9]*:' actual | cmp -s expected -
fi || exit 1

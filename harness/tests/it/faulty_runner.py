"""Python's `re` as a runner, with the faults that its arguments name."""

import re
import sys

FAULTS = sys.argv[1:]
COMPILED = []


def miscompiled(pattern: str) -> str:
    COMPILED.append(pattern)
    while "spins-compiling" in FAULTS and "|" in pattern:
        pass
    if "greedy-plus" in FAULTS:
        pattern = pattern.replace("+?", "+")
    if "greedy-optional" in FAULTS:
        pattern = pattern.replace("??", "?")
    if "worn-plus" in FAULTS and len(COMPILED) > 1:
        pattern = pattern.replace("+?", "+")
    if "lazy-star" in FAULTS:
        pattern = re.sub(r"(?<=[a-z])\*(?!\?)", "*?", pattern)
    return pattern


print("rederive-runner 1\nversion 1\ndialect python 3.11\noffsets code-points\nready", flush=True)
regex = re.compile("")
for line in sys.stdin:
    request, *fields = line.split()
    if request == "end":
        print("end", flush=True)
        continue
    text = bytes.fromhex(fields[0][1:]).decode()
    if request == "compile":
        flags = "" if fields[1] == "-" else f"(?{fields[1]})"
        regex = re.compile(flags + miscompiled(text))
        print("ok")
        continue
    while "spins" in FAULTS and "+" in regex.pattern and "a" in text:
        pass
    found = regex.search(text)
    print(f"ok {found.start()},{found.end()}" if found else "ok")

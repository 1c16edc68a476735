"""Python's `re` as a runner, with the faults that its arguments name."""

import os
import random
import re
import sys
import time

FAULTS = sys.argv[1:]
COMPILED = []
if "plus-by-process" in FAULTS:
    with open(FAULTS[-1], "a") as starts:
        PROCESS = starts.tell()
        starts.write("x")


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
    if "fickle-plus" in FAULTS and random.random() < 0.3:
        pattern = pattern.replace("+?", "+")
    if "bare-plus" in FAULTS and pattern == "z+?":
        pattern = "z+"
    if "plus-in-branch" in FAULTS and "+?" in pattern and "|" in pattern:
        pattern = pattern.replace("+?", "+")
    if "once-plus" in FAULTS and "z+?" in pattern and not os.path.exists(FAULTS[-1]):
        os.mkdir(FAULTS[-1])
        pattern = pattern.replace("+?", "+")
    if "plus-by-process" in FAULTS:
        pattern = pattern.replace("+?", "+" if PROCESS % 6 == 5 else "{0}")
    if "slow-plus" in FAULTS and "+?" in pattern:
        time.sleep(0.5)
        pattern = pattern.replace("+?", "{0}")
    if "greedy-star" in FAULTS:
        pattern = pattern.replace("*?", "*")
    if "drops-empty-branch" in FAULTS:
        pattern = pattern.removeprefix("|")
    if "swaps-branches" in FAULTS and re.fullmatch(r"\w+\|\w+", pattern):
        pattern = "|".join(reversed(pattern.split("|")))
    if "leaks" in FAULTS and len(COMPILED) > 90:
        sys.exit("out of memory")
    if "spoilt" in FAULTS and pattern == "b{3}" and "a{2}" in COMPILED:
        sys.exit("a spoilt cache")
    if "dies-once" in FAULTS and len(COMPILED) > 5 and not os.path.exists(FAULTS[-1]):
        os.mkdir(FAULTS[-1])
        sys.exit("bad luck")
    if "lazy-star" in FAULTS:
        pattern = re.sub(r"(?<=[a-z])\*(?!\?)", "*?", pattern)
    return pattern


print("rederive-runner 1\nversion 1\ndialect python 3.11\noffsets code-points\nready", flush=True)
regex, searches, longest = re.compile(""), 0, 0
for line in sys.stdin:
    request, *fields = line.split()
    if request == "end":
        print("end", flush=True)
        continue
    text = bytes.fromhex(fields[0][1:]).decode()
    if request == "compile":
        flags = "" if fields[1] == "-" else f"(?{fields[1]})"
        regex, searches = re.compile(flags + miscompiled(text)), 0
        print("ok")
        continue
    while "spins" in FAULTS and "+" in regex.pattern and "a" in text:
        pass
    if "gives-up" in FAULTS and "|" in regex.pattern:
        print("gave-up too many branches")
        continue
    searches += 1
    if "hot-plus" in FAULTS and searches == 3:
        regex = re.compile(regex.pattern.replace("+?", "+"))
    longest = max(longest, len(text))
    if "long-plus" in FAULTS and longest > 3:
        regex = re.compile(regex.pattern.replace("+?", "+"))
    if "slow" in FAULTS:
        time.sleep(0.5)
    found = regex.search(text.rstrip("\n") if "trims" in FAULTS else text)
    print(f"ok {found.start()},{found.end()}" if found else "ok")

"""The least that a runner must do: a handshake, `compile`, `find` and `end`."""

import re
import sys

FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "-": 0}


def unhex(field: str) -> str:
    return bytes.fromhex(field[1:]).decode()


python = "{}.{}".format(*sys.version_info)
print(f"rederive-runner 1\nversion 0.1\ndialect python {python}\noffsets code-points")
print("ready", flush=True)

regex = None
for line in sys.stdin:
    request, *fields = line.split()
    if request == "end":
        print("end", flush=True)
    elif request == "compile":
        try:
            regex = re.compile(unhex(fields[0]), sum(FLAGS[flag] for flag in fields[1]))
            print("ok")
        except re.error as error:
            regex = None
            print("refused", ascii(error.msg))
    else:
        match = regex.search(unhex(fields[0])) if regex else None
        print(f"ok {match.start()},{match.end()}" if match else "ok")

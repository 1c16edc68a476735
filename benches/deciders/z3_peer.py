"""Answers the lines of smt.rs with Z3, as `--decider` does for the others."""

import importlib
import json
import signal
import sys
import time

z3 = importlib.import_module("z3")
# A quick question is asked again for so many seconds, and its best time counts.
REPEAT_FOR = 0.02


def ask(script: str, limit: float) -> tuple[bool | None, float]:
    """A new context has nothing cached. Making it and reading the script are not timed."""
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.from_string(script)
    solver.set(timeout=round(limit * 1000))
    # Z3 does not always heed its limit, and this signal ends the process.
    signal.setitimer(signal.ITIMER_PROF, 2 * limit)
    started = time.thread_time()
    result = solver.check()
    seconds = time.thread_time() - started
    signal.setitimer(signal.ITIMER_PROF, 0)
    return None if result == z3.unknown or seconds > limit else result == z3.unsat, seconds


def main() -> None:
    limit = float(sys.argv[1])
    for script in sys.stdin:
        holds, best = ask(script, limit)
        for _ in range(min(3, int(REPEAT_FOR / best))):
            best = min(best, ask(script, limit)[1])
        print(json.dumps([holds, best]), flush=True)


if __name__ == "__main__":
    main()

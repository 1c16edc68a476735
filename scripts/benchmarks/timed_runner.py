"""`timed_runner.py RUNNER LOG` runs the Python runner, and logs the seconds spent inside `re`."""

import re
import runpy
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any


class Clock:
    def __init__(self, log: Path) -> None:
        self.log, self.seconds = log, 0.0

    def timed(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            started = time.perf_counter()
            try:
                result = function(*arguments, **keywords)
                return iter(list(result)) if isinstance(result, Iterator) else result
            finally:
                self.add(time.perf_counter() - started)

        return call

    def add(self, seconds: float) -> None:
        # A runner may be killed at any time, so little is kept back.
        self.seconds += seconds
        if self.seconds > 0.005:
            with self.log.open("a") as log:
                print(self.seconds, file=log)
            self.seconds = 0.0


class TimedPattern:
    def __init__(self, pattern: re.Pattern[Any], clock: Clock) -> None:
        self.pattern, self.clock = pattern, clock

    def __getattr__(self, name: str) -> Any:
        member = getattr(self.pattern, name)
        return self.clock.timed(member) if callable(member) else member


def main() -> None:
    _, runner, log = sys.argv
    clock = Clock(Path(log))
    compile_timed = clock.timed(re.compile)
    vars(re)["compile"] = lambda *arguments: TimedPattern(compile_timed(*arguments), clock)
    sys.argv = [runner]
    runpy.run_path(runner, run_name="__main__")


if __name__ == "__main__":
    main()

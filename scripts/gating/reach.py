"""Faults in parsers, templates, groups, verbs and partial matching, each in front of a runner."""

import shlex
import subprocess
from pathlib import Path

from measuring.script import in_parallel, selected

from . import wrappers
from .faulty_proxy import FAULTS
from .trial import Row, Trials, must_catch

ENGINES = wrappers.HERE.parent.parent / "harness/engines"


def runners(folder: Path) -> dict[str, list[str]]:
    folder.mkdir(parents=True, exist_ok=True)
    commands = {"python": [wrappers.stock_program("python"), str(ENGINES / "python/runner.py")]}
    for name, libraries in {"pcre2": ["-lpcre2-8"], "posix": []}.items():
        commands[name] = [str(folder.absolute() / name)]
        source = str(ENGINES / name / "runner.c")
        subprocess.run(["cc", "-O1", "-o", *commands[name], source, *libraries], check=True)
    return commands


def measure(trials: Trials) -> list[Row]:
    rederive, commands = trials.rederive, runners(trials.folder / "runners")

    def run(name: str) -> Row:
        fault, proxy = FAULTS[name], wrappers.python_calling("faulty_proxy")
        faulty = "exec:" + shlex.join([*proxy, name, *commands[fault.runner]])
        sound = "exec:" + shlex.join(commands[fault.runner])

        def shows_fault(file: str) -> bool:
            return rederive.replay(file, faulty) == 1 and rederive.replay(file, sound) != 1

        out, baseline = trials.folder / name, f"--baseline={sound}"
        ran = rederive.fuzz(faulty, out, trials.seconds, trials.seed, baseline)
        return must_catch(name, f"{fault.area}, on {fault.runner}", ran, shows_fault)

    return in_parallel(trials.parallel, run, selected(list(FAULTS), trials.only, str))

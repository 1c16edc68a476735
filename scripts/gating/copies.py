"""Each engine as an own build, with its stock build as the baseline."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from measuring.command import Failure
from measuring.script import in_parallel, selected
from planting.crate import published_sources

from . import wrappers
from .trial import Row, Trials, must_be_quiet

CRATES = ("regex", "regex-automata", "regex-lite", "fancy-regex", "regress")
# Their names in pkg-config.
LIBRARIES = {
    "pcre2": "libpcre2-8",
    "pcre2-jit": "libpcre2-8",
    "pcre2-16": "libpcre2-16",
    "pcre2-32": "libpcre2-32",
    "re2": "re2",
    "oniguruma": "oniguruma",
    "icu": "icu-i18n",
    "tre": "tre",
}


def checkout(crate: str, version: str, folder: Path) -> Path:
    copy = folder / f"{crate}-{version}"
    if not copy.exists():
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copytree(published_sources(crate, version, Path(scratch, "fetch"))[crate], copy)
    return copy


def prefix(library: str, folder: Path) -> Path:
    ask = ["pkg-config", "--variable=pcfiledir", library]
    description = Path(subprocess.check_output(ask, text=True).strip(), f"{library}.pc")
    inside = folder / library / "lib/pkgconfig"
    inside.mkdir(parents=True, exist_ok=True)
    shutil.copy2(description, inside)
    return folder / library


def python_with_regex(version: str, folder: Path) -> Path:
    home = folder / f"python-regex-{version}"
    subprocess.check_output([wrappers.stock_program("python"), "-m", "venv", str(home)])
    subprocess.check_output([str(home / "bin/pip"), "install", "--quiet", f"regex=={version}"])
    return home


def copy_of(name: str, version: str, folder: Path) -> tuple[str, str]:
    """What the copy is, and its spec."""
    if name in wrappers.RUNTIMES:
        wrapper = wrappers.write(folder / name, [wrappers.stock_program(name)])
        return "a wrapper", f"{name}@{wrapper}"
    if name in LIBRARIES:
        return "an install prefix", f"{name}@{prefix(LIBRARIES[name], folder)}"
    if name == "python-regex":
        return "a virtual environment", f"{name}@{python_with_regex(version, folder)}"
    if (crate := name.partition("/")[0]) in CRATES:
        return "a checkout", f"{name}@{checkout(crate, version, folder)}"
    return "the same engine", name


def measure(trials: Trials) -> list[Row]:
    rederive = trials.rederive
    engines = selected(rederive.ask("engines")["engines"], trials.only, lambda it: it["name"])
    copies = {
        it["name"]: copy_of(it["name"], it["version"].split()[0], trials.folder / "engines")
        for it in engines
        if it["ready"]
    }

    def run(engine: dict[str, Any]) -> Row:
        name = engine["name"]
        if name not in copies:
            return Row(name, "", False, f"NOT RUN: {engine['cause']}")
        about, copy = copies[name]
        out = trials.folder / name.replace("/", "-")
        # A crate that is linked in has other features and knobs than its runner.
        is_crate = name.partition("/")[0] in CRATES
        stock = f"{name}@{engine['version'].split()[0]}" if is_crate else name
        try:
            # First, so that the clock shows the campaign alone.
            rederive.build([stock, copy])
            ran = rederive.fuzz(copy, out, trials.seconds, trials.seed, f"--baseline={stock}")
        except Failure as failure:
            return Row(name, about, False, f"NOT RUN: {' '.join(str(failure).split())}")
        return must_be_quiet(name, about, ran)

    return in_parallel(trials.parallel, run, engines)

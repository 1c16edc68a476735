#!/usr/bin/env python3
"""Writes docs/dialect-reference.md from the built-in dialect files. Needs Python 3.11.

With --check it writes nothing, and exits with 1 if the page is out of date.
"""

import argparse
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/dialect-reference.md"
NOTES = ("source", "observed")
HEAD = """# Dialect reference

What rederive takes each engine to mean, and why. `scripts/dialect_reference.py` writes this page
from the dialect files, and [Dialect files](dialect-files.md) explains their keys. A dialect with a
`base` lists only where it differs from that one.

**Source** is the place in the engine's documentation. **Observed** is what the engine was seen to
do where that is silent. Both are model-labelled.
"""

Table = dict[str, Any]
Row = tuple[str, str, str, str]


def code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    gap = " " if "`" in text else ""
    return f"{fence}{gap}{text}{gap}{fence}" if text else "(empty)"


def prose(text: str) -> str:
    """Keeps code spans, and escapes what Markdown or HTML would read in the rest."""
    parts = re.split(r"(`[^`]+`)", text)
    parts[::2] = [re.sub(r"([\\`*_<>\[\]&~])", r"\\\1", part) for part in parts[::2]]
    return "".join(parts)


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def shown(value: Any) -> str:
    texts = (str(it).lower() if isinstance(it, bool) else str(it) for it in listed(value))
    return ", ".join(map(code, texts))


def row(key: str, value: str, noted: Table) -> Row:
    source, observed = ("; ".join(map(prose, listed(noted.get(it, [])))) for it in NOTES)
    return code(key), value, source, observed


def rows(key: str, value: Any, around: Table) -> Iterator[Row]:
    """`around` is the nearest table, whose notes hold for a value that has none."""
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for item in value:
            yield from rows(key, item, around)
    elif not isinstance(value, dict):
        yield row(key, shown(value), around)
    elif "value" in value:
        yield from rows(key, value["value"], value)
    else:
        keys = {name: it for name, it in value.items() if name not in NOTES}
        noted = value if any(note in value for note in NOTES) else around
        if noted is value and not any(isinstance(it, dict) for it in keys.values()):
            yield row(key, "; ".join(f"{code(it)}: {shown(keys[it])}" for it in keys), value)
            return
        for name, inner in keys.items():
            yield from rows(f"{key}.{name}" if key else name, inner, noted)


def table(choices: Table) -> str:
    cells = ([cell.replace("|", r"\|") for cell in it] for it in rows("", choices, {}))
    lines = [["key", "value", "source", "observed"], ["---"] * 4, *cells]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) + "\n"


def section(path: Path, dialect: Table) -> Iterator[str]:
    del dialect["format"]
    file = path.relative_to(ROOT)
    yield f"## {dialect.pop('name')}\n"
    yield f"For {prose(dialect.pop('about'))}. The file is [`{file}`](../{file}).\n"
    modes, releases = dialect.pop("modes", {}), dialect.pop("releases", [])
    yield table(dialect)
    for name, choices in modes.items():
        yield f"In the mode {code(name)}:\n"
        yield table(choices)
    for choices in releases:
        bounds = [f"{it} {choices.pop(it)}" for it in ("since", "before") if it in choices]
        mode = f", in the mode {code(choices.pop('mode'))}" if "mode" in choices else ""
        yield f"In releases {' and '.join(bounds)}{mode}:\n"
        yield table(choices)


def page() -> str:
    files = (ROOT / "harness/engines").glob("*/*dialect.toml")
    dialects = [(path, tomllib.loads(path.read_text(encoding="utf-8"))) for path in files]
    dialects.sort(key=lambda it: str(it[1]["name"]))
    index = ", ".join(f"[{it['name']}](#{it['name']})" for _, it in dialects) + "\n"
    return "\n".join([HEAD, index, *(part for it in dialects for part in section(*it))])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    if not parser.parse_args().check:
        PAGE.write_text(page(), encoding="utf-8")
    elif not PAGE.exists() or PAGE.read_text(encoding="utf-8") != page():
        sys.exit(f"{PAGE.relative_to(ROOT)} is out of date: run scripts/dialect_reference.py")
    return 0


if __name__ == "__main__":
    sys.exit(main())

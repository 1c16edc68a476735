"""Programs that stand in for a runtime as `ENGINE@PATH`."""

import shlex
import shutil
import subprocess
from pathlib import Path

from measuring.command import Failure

HERE = Path(__file__).resolve().parent
RUNTIMES = ("python", "perl", "node", "ruby", "go", "java", "bun")


def stock_program(runtime: str) -> str:
    """The one that rederive runs for the bare name."""
    if runtime == "python":
        ask = ["python3", "-c", "import sys; print(sys.executable)"]
        return subprocess.check_output(ask, text=True).strip()
    if program := shutil.which(runtime):
        return str(Path(program).absolute())
    raise Failure(f"{runtime} is not on the PATH")


def python_calling(module: str) -> list[str]:
    """A command for the `main` of a module of this package."""
    code = f"import sys; sys.path.append({str(HERE.parent)!r}); "
    code += f"from gating.{module} import main; main()"
    return [stock_program("python"), "-I", "-S", "-c", code]


def write(file: Path, command: list[str], planted: str | None = None) -> Path:
    switch = "" if planted is None else f"export PLANTED={shlex.quote(planted)}\n"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(f'#!/bin/sh\n{switch}exec {shlex.join(command)} "$@"\n', encoding="utf-8")
    file.chmod(0o755)
    return file


def with_fault(runtime: str, fault: str, folder: Path) -> str:
    """The spec of `runtime` with that fault. With the fault `none` it is right."""
    if runtime == "python":
        command = python_calling("faulty_python")
    elif runtime == "perl":
        command = [stock_program(runtime), f"-I{HERE}", "-MFaultyPerl"]
    else:
        command = [stock_program(runtime), "--require", str(HERE / "faulty_node.cjs")]
    return f"{runtime}@{write(folder / f'{runtime}-{fault}', command, fault)}"

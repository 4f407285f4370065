"""Timing whole processes."""

import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

PAIRALIGN = [sys.executable, "-m", "pairalign"]

# Linux counts a parent's memory in its child's peak, so a small process does the measuring.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[2:]).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024, file=open(sys.argv[1], "w"))
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(command: Sequence[object], folder: Path) -> Run:
    figures, output = folder / "figures", folder / "output"
    with output.open("w") as stream:
        subprocess.run(
            [sys.executable, "-S", "-c", _MEASURE, figures, *map(str, command)],
            stdout=stream,
            check=True,
        )
    seconds, megabytes = map(float, figures.read_text().split())
    return Run(seconds, megabytes, output.read_text())


def best_runs(
    commands: Mapping[str, Sequence[object]], folder: Path, rounds: int
) -> dict[str, Run]:
    """The commands in turn; each one's quickest run."""
    turns = [[run(command, folder) for command in commands.values()] for _ in range(rounds)]
    return dict(zip(commands, map(min, zip(*turns, strict=True)), strict=True))


def have(program: str, package: str) -> bool:
    if shutil.which(program) is None:
        print(f"  skipped: needs {program} (Debian: {package})")
    return shutil.which(program) is not None


def index_for_blast(database: Path, kind: str) -> None:
    subprocess.run(
        ["makeblastdb", "-in", database, "-dbtype", kind], check=True, capture_output=True
    )


def write_fasta(path: Path, sequences: Iterable[str], prefix: str = "s") -> Path:
    with path.open("w") as file:
        file.writelines(f">{prefix}{k}\n{sequence}\n" for k, sequence in enumerate(sequences))
    return path

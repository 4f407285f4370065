"""The terminal and the files of one run."""

import argparse
import contextlib
import os
import stat
import sys
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import TextIO

from pairalign.io import Record, aligned_fasta, read
from pairalign.io.diagnostics import file_name as file_name
from pairalign.output.files import open_output

_SECONDS_BEFORE_A_BAR = 1.0


def say(message: str) -> None:
    """One line on standard error."""
    print(f"pairalign: {message}", file=sys.stderr)


def usable_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def progress_delay(arguments: argparse.Namespace) -> bool | float:
    """A bar appears only on a terminal, and only for long work."""
    return _SECONDS_BEFORE_A_BAR if sys.stderr.isatty() and not arguments.quiet else False


def wants_color(stream: TextIO) -> bool:
    """Follows the NO_COLOR convention."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def no_sequences(path: str) -> ValueError:
    """An empty input is nearly always the trace of an earlier failure."""
    return ValueError(f"{file_name(path)}: there are no sequences in it")


def read_some(path: str) -> Iterator[Record]:
    """The records of a file that must have at least one."""
    records = read(path)
    first = next(records, None)
    if first is None:
        raise no_sequences(path)
    return chain([first], records)


def read_text(path: str) -> bytes:
    """All of a file that must not be empty."""
    text = aligned_fasta.read_text(path)
    if not text.strip():
        raise no_sequences(path)
    return text


def read_rows(path: str) -> list[Record]:
    """The records of an aligned FASTA file."""
    rows = aligned_fasta.parse_rows(read_text(path), path)
    if not rows:
        raise ValueError(f"{file_name(path)}: expected aligned FASTA, with '>' headers")
    return rows


def read_again(path: str) -> Iterator[Record]:
    """The records of a file whose warnings another pass gives."""
    records = read(path)
    while True:
        with warnings.catch_warnings(action="ignore"):
            some = [record for _, record in zip(range(64), records, strict=False)]
        if not some:
            return
        yield from some


@contextlib.contextmanager
def rereadable(path: str) -> Iterator[str]:
    """The path of a file, or of a temporary copy of a pipe."""
    if path != "-" and os.path.isfile(path):
        yield path
        return
    import shutil
    import tempfile

    with tempfile.TemporaryDirectory(prefix="pairalign-") as folder:
        copy = os.path.join(folder, os.path.basename(file_name(path)))
        with (
            open(0 if path == "-" else path, "rb", closefd=path != "-") as source,
            open(copy, "wb") as sink,
        ):
            shutil.copyfileobj(source, sink)
        yield copy


@contextlib.contextmanager
def output_stream(path: str | None, inputs: list[str]) -> Iterator[TextIO]:
    """Standard output, or a file that is none of the inputs."""
    if path is None or path == "-":
        yield sys.stdout
        return
    for name in inputs if os.path.isfile(path) else ():
        with contextlib.suppress(OSError):
            given = os.stat(0 if name == "-" else name)
            if stat.S_ISREG(given.st_mode) and os.path.samestat(given, os.stat(path)):
                raise ValueError(f"{path}: the output would overwrite an input")
    with open_output(path) as stream:
        yield stream

"""Reading the files that the arguments name."""

import contextlib
import os
import warnings
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain, islice

from pairalign.io import Record, aligned_fasta, read
from pairalign.io.diagnostics import file_name


def no_sequences(path: str) -> ValueError:
    """The error for an empty input, which nearly always means that an earlier step failed."""
    return ValueError(f"{file_name(path)}: there are no sequences in it")


def read_some(path: str) -> Iterator[Record]:
    """The records of a file that must have at least one."""
    records = read(path)
    first = next(records, None)
    if first is None:
        raise no_sequences(path)
    return chain([first], records)


def read_one(path: str) -> Record:
    """The only record of a file."""
    first, *others = islice(read_some(path), 2)
    if others:
        name = file_name(path)
        raise ValueError(f"{name}: this command takes one sequence, and the file has more")
    return first


def read_pair(arguments: Namespace) -> tuple[Record, Record]:
    """The query and the target, from a file each or with --literal from the arguments."""
    query, target = arguments.query, arguments.target
    if arguments.literal:
        return Record("query", "", query, None), Record("target", "", target, None)
    return read_one(query), read_one(target)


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
    """The records of a file, without the warnings that another pass over it gives.

    They are read a few at a time, so that warnings are not off while the caller runs.
    """
    records = read(path)
    while True:
        with warnings.catch_warnings(action="ignore"):
            some = list(islice(records, 64))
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

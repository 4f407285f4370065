"""Reading the files that the arguments name."""

import contextlib
import os
import warnings
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from pairalign.io import Record, aligned_fasta, read
from pairalign.io.cleaning import with_plain_spaces, without_end_marks
from pairalign.io.diagnostics import file_name
from pairalign.io.sequence_file import FilePath, Hints, hints_of, with_hints
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.sources import read_batches

_Item = TypeVar("_Item")


def attach_hints(arguments: Namespace) -> None:
    """Make the query and the target carry the flags that say how to read them."""
    if arguments.literal:
        return
    sides = [side for side in ("query", "target") if getattr(arguments, side) is not None]
    sequence_columns = _for_each("--sequence-column", arguments.sequence_column, len(sides))
    id_columns = _for_each("--id-column", arguments.id_column, len(sides))
    keep_stop = getattr(arguments, "preset", None) is not None  # each of those tools scores it
    for side, sequences, ids in zip(sides, sequence_columns, id_columns, strict=True):
        hints = Hints(sequences, ids, arguments.dot_as_stop, keep_stop)
        setattr(arguments, side, with_hints(getattr(arguments, side), hints))
    arguments.more_targets = [
        with_hints(path, hints_of(arguments.target)) for path in arguments.more_targets
    ]


def _for_each(flag: str, given: list[str] | None, files: int) -> list[str | None]:
    columns = [None if column == "auto" else column for column in given or ["auto"]]
    if len(columns) not in (1, files):
        raise ValueError(f"give {flag} once, or once for each input")
    return columns * files if len(columns) == 1 else columns


def no_sequences(path: FilePath) -> ValueError:
    """The error for an empty input, which nearly always means that an earlier step failed."""
    return ValueError(f"{file_name(path)}: there are no sequences in it")


def refuse_empty_files(paths: Iterable[FilePath]) -> None:
    """Raise for the first without a record. A pipe is passed over, as it can be read only once."""
    for path in filter(os.path.isfile, paths):
        _not_empty(read_again(path), path)


def read_some(path: FilePath, role: str) -> Iterator[SequenceBatch]:
    """The batches of a file that must have at least one record."""
    return _not_empty(read_batches(with_hints(path, hints_of(path)), role), path)


def read_sides(arguments: Namespace, targets: FilePath) -> Iterator[Iterator[SequenceBatch]]:
    """The batches of the queries, and then those of the targets."""
    roles = "query", "target"
    if arguments.literal:
        return map(read_batches, read_pair(arguments), roles)
    return map(read_some, (arguments.query, targets), roles)


def _not_empty(items: Iterator[_Item], path: FilePath) -> Iterator[_Item]:
    first = next(items, None)
    if first is None:
        raise no_sequences(path)
    return chain([first], items)


def read_one(path: FilePath) -> Record:
    """The only record of a file."""
    first, *others = islice(_not_empty(read(path), path), 2)
    if others:
        name = file_name(path)
        raise ValueError(f"{name}: this command takes one sequence, and the file has more")
    return first


def read_pair(arguments: Namespace) -> tuple[Record, Record]:
    """The query and the target, from a file each or with --literal from the arguments."""
    query, target = arguments.query, arguments.target
    if arguments.literal:
        query, target = (_as_typed(text, arguments.dot_as_stop) for text in (query, target))
        return Record("query", "", query, None), Record("target", "", target, None)
    return read_one(query), read_one(target)


def _as_typed(text: str, dot_as_stop: bool) -> str:
    """A pasted sequence without its end marks or position numbers. Other text stays as it is."""
    from pairalign.io.resemblance import are_bases, is_likely_sequence, is_numbered, letters_of

    unmarked = without_end_marks(with_plain_spaces(text))
    unnumbered = "".join(word for word in unmarked.split() if not word.isdigit())
    if is_numbered(unmarked) and is_likely_sequence(unnumbered):
        text = unnumbered
    elif (
        unmarked != text
        and letters_of(unmarked)
        and (unmarked.isupper() or are_bases(letters_of(unmarked)))
    ):
        text = "".join(unmarked.split())
    return text.replace(".", "*") if dot_as_stop else text


def read_text(path: FilePath) -> bytes:
    """All of a file that must not be empty."""
    text = aligned_fasta.read_text(os.fspath(path))
    if not text.strip():
        raise no_sequences(path)
    return text


def read_rows(path: FilePath) -> list[Record]:
    """The records of an aligned FASTA file."""
    rows = aligned_fasta.parse_rows(read_text(path), path)
    if not rows:
        raise ValueError(f"{file_name(path)}: expected aligned FASTA, with '>' headers")
    return rows


def read_again(path: FilePath) -> Iterator[Record]:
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
def rereadable(path: FilePath) -> Iterator[FilePath]:
    """The path of a file, or of a temporary copy of a pipe."""
    is_stdin = os.fspath(path) == "-"
    if not is_stdin and os.path.isfile(path):
        yield path
        return
    import shutil
    import tempfile

    with tempfile.TemporaryDirectory(prefix="pairalign-") as folder:
        copy = os.path.join(folder, os.path.basename(file_name(path)))
        with (
            open(0 if is_stdin else path, "rb", closefd=not is_stdin) as source,
            open(copy, "wb") as sink,
        ):
            shutil.copyfileobj(source, sink)
        yield with_hints(copy, hints_of(path))

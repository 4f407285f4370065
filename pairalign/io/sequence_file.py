"""A path together with the reading options that cannot be detected from the file's content."""

import os
from typing import NamedTuple, TypeAlias

from pairalign.model.numbers import as_switch
from pairalign.pickles import stable_pickle

FilePath: TypeAlias = str | os.PathLike[str]
# A heading, or a position that counts from 1.
Column: TypeAlias = str | int


@stable_pickle
class Hints(NamedTuple):
    """The options of a `SequenceFile`."""

    sequence_column: Column | None = None
    id_column: Column | None = None
    dot_as_stop: bool = False
    keep_stop: bool = False


@stable_pickle
class SequenceFile:
    """A path that also says how to read the file. Pass it wherever a sequence file is taken.

    Args:
        path: The file, or "-" for standard input.
        sequence_column: The column of a table that holds the sequences: its heading, or its
            position counting from 1. With 1, each line of a plain list is a record.
        id_column: The column that holds the ids, given in the same way. Only tables use these two.
        dot_as_stop: Read "." as the stop sign "*", and not as a gap to remove.
        keep_stop: Keep the "*" that ends a protein, as EMBOSS and BLAST do.

    Raises:
        TypeError: A column is neither a str nor an int.
        ValueError: A position is below 1.

    >>> SequenceFile("primers.csv", sequence_column="reverse")
    SequenceFile('primers.csv', sequence_column='reverse')
    """

    __slots__ = ("hints", "path")

    def __init__(
        self,
        path: FilePath,
        *,
        sequence_column: Column | None = None,
        id_column: Column | None = None,
        dot_as_stop: bool = False,
        keep_stop: bool = False,
    ) -> None:
        for name, column in ("sequence_column", sequence_column), ("id_column", id_column):
            if isinstance(column, bool) or not isinstance(column, Column | None):
                kind = type(column).__name__
                raise TypeError(f"{name} must be a heading or a position, not {kind}")
            if isinstance(column, int) and column < 1:
                raise ValueError(f"{name} counts from 1, so it cannot be {column}")
        self.path = os.fsdecode(path)
        self.hints = Hints(
            sequence_column=sequence_column,
            id_column=id_column,
            dot_as_stop=as_switch("dot_as_stop", dot_as_stop),
            keep_stop=as_switch("keep_stop", keep_stop),
        )

    def __fspath__(self) -> str:
        return self.path

    def __str__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        given = (f", {name}={value!r}" for name, value in self.hints._asdict().items() if value)
        return f"SequenceFile({self.path!r}{''.join(given)})"


def hints_of(path: FilePath) -> Hints:
    """The reading options of a `SequenceFile`, or the defaults for any other path."""
    return path.hints if isinstance(path, SequenceFile) else Hints()


def with_hints(path: FilePath, hints: Hints) -> SequenceFile:
    """A path that is to be read with these hints."""
    return SequenceFile(path, **hints._asdict())

"""Sequences with their ids, as the calls that stream take them."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from pairalign.io import Record, read
from pairalign.model.dataframes import is_missing, missing_error, refuse_table, row_name, values_of
from pairalign.model.encoding import SequenceLike, Sequences, as_letters, plain
from pairalign.model.scheme import Scheme
from pairalign.sequences.batch import Collection, description_of, is_one_sequence
from pairalign.sequences.cleaning import layout_of, without_layout
from pairalign.sequences.database import Database, collect
from pairalign.sequences.strands import reverse_complement

SAMPLED_SEQUENCES = 1000  # to detect the molecule

# One sequence, a collection of them, or the path of a file. A str is always a sequence.
Source: TypeAlias = SequenceLike | Sequences | os.PathLike[str]

_Item = TypeVar("_Item")


class Named(NamedTuple):
    """A sequence, and its position in the input."""

    position: int
    id: str
    letters: str
    quality: str | None
    description: str = ""

    def on_strand(self, strand: str) -> str:
        """The letters as given for "+", or their reverse complement for "-"."""
        return self.letters if strand == "+" else reverse_complement(self.letters)


def read_named(sequences: Any, role: str) -> Iterator[Named]:
    """From one sequence, a collection, or a path object."""
    named: Iterable[tuple[Any, Any]]
    refuse_table(sequences, f"the {role} must be one sequence or a collection")
    held = collect(sequences, role) if isinstance(sequences, Database) else None
    if isinstance(sequences, os.PathLike):
        sequences = read(sequences)
    elif isinstance(sequences, str) and "." in sequences and os.path.isfile(sequences):
        raise TypeError(f"a str as the {role} is a sequence: for a file, pass Path({sequences!r})")
    if isinstance(sequences, Database):
        named = zip(sequences.ids, sequences, strict=True)
    elif isinstance(sequences, Mapping):
        named = sequences.items()
    elif is_one_sequence(sequences) or not isinstance(sequences, Iterable):
        named = [(getattr(sequences, "id", role), sequences)]
    else:
        items = enumerate(values_of(sequences))
        named = ((getattr(item, "id", position), item) for position, item in items)
    for position, (name, item) in enumerate(named):
        if isinstance(item, Record) and item.sequence.isascii():
            yield Named(position, str(name), item.sequence, item.quality, item.description or "")
            continue
        if is_missing(item):
            label = row_name(sequences, role, name) if name == position else f"{role} {name!r}"
            raise missing_error(item, f"the {role}" if item is sequences else label)
        letters = as_letters(plain(item, f"{role} {name!r}"))
        if letters is None or not letters.isascii():
            raise ValueError(f"{role} {name!r} must be ASCII letters")
        description = description_of(item) if held is None else held.description(position)
        yield Named(position, str(name), letters.decode(), None, description)


def tidied(sequences: Iterable[Named], scheme: Scheme) -> Iterator[Named]:
    """Without the white space and gap characters that the scheme cannot score."""
    layout = layout_of(scheme)
    for each in sequences:
        if not each.letters.isalpha():
            is_kept = (ord(letter) not in layout for letter in each.letters)
            quality = each.quality and "".join(itertools.compress(each.quality, is_kept))
            each = each._replace(letters=str(without_layout(each.letters, layout)), quality=quality)
        yield each


def sample_of(sequences: Sequence[Named]) -> bytes:
    """The first letters of each, which are enough to tell the molecule."""
    return "".join(sequence.letters[: 100_000 // len(sequences)] for sequence in sequences).encode()


def collection_of(sequences: Sequence[Named], role: str, strand: str = "+") -> Collection:
    """One strand of the sequences, joined for the engine. Their ids name them in errors."""
    collection = Collection.of([sequence.on_strand(strand) for sequence in sequences], role)
    collection.ids = [sequence.id for sequence in sequences]
    return collection


def batched(
    items: Iterable[_Item], size_of: Callable[[_Item], float], most_size: float, most_items: float
) -> Iterator[list[_Item]]:
    """Lists of consecutive items. Each ends as soon as it reaches either limit."""
    batch: list[_Item] = []
    size = 0.0
    for item in items:
        batch.append(item)
        size += size_of(item)
        if size >= most_size or len(batch) >= most_items:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch

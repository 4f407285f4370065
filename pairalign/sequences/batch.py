"""The one type for many sequences."""

import dataclasses
import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np

from pairalign.arrays.columns import Columns, Integers, Lookup, shared
from pairalign.arrays.spans import Spans, offsets_of
from pairalign.io.descriptions import Descriptions, header_lines
from pairalign.io.records import Record, RecordGroup
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.dataframes import is_missing, missing_error, refuse_table, row_name, values_of
from pairalign.model.encoding import Plain, as_letters, check_length, check_letters, plain
from pairalign.model.scheme import Scheme
from pairalign.pickles import restore
from pairalign.sequences.strands import COMPLEMENT


@dataclasses.dataclass(eq=False, repr=False)
class SequenceBatch(Columns):
    """Sequences as columns. A batch is never changed, and `take` copies no letters.

    `role`, in the methods here, is what an error calls a sequence: "query" or "target", say.
    """

    indices: Integers  # the position of each sequence in its input
    # Bytes and ASCII text lie in one buffer, which the C core can read. Tokens stay objects.
    letters: Spans | Sequence[Plain]
    ids: Sequence[str] | None = None
    descriptions: Sequence[str] | None = None
    qualities: Sequence[str | None] | None = None
    is_single: bool = shared(False)  # If so, errors say "the query" and not "query 0".

    @classmethod
    def of(cls, sequences: Any, role: str) -> Self:
        """Copy a user's collection: a list, a dict, an array, a data frame's column and so on."""
        ids = descriptions = None
        refuse_table(sequences, "expected a collection of sequences")
        if isinstance(sequences, Mapping):
            ids, sequences = list(map(str, sequences)), sequences.values()
        if is_one_sequence(sequences) or not isinstance(sequences, Iterable):
            raise TypeError(
                f"expected a collection of sequences, such as a list or a Database, "
                f"not one {type(sequences).__name__}"
            )
        if isinstance(sequences, np.ndarray):
            if sequences.ndim == 2 and sequences.dtype == np.uint8:
                check_length(sequences.shape[1], f"each {role}")
                offsets = np.arange(len(sequences) + 1, dtype=np.int64) * sequences.shape[1]
                return cls.of_buffer(sequences.tobytes(), offsets)
            if sequences.ndim == 1:
                sequences = sequences.tolist()
        items = list(values_of(sequences))
        letters = _join(items)
        if letters is None:
            if items and all(isinstance(getattr(item, "id", None), str) for item in items):
                ids = ids or [item.id for item in items]
            if any(hasattr(item, "description") for item in items):
                descriptions = list(map(description_of, items))
            for index, item in enumerate(items):
                if is_missing(item):
                    name = f"{role} {ids[index]!r}" if ids else row_name(sequences, role, index)
                    raise missing_error(item, name)
            items = [plain(item, f"{role} {index}") for index, item in enumerate(items)]
            pieces = [piece for piece in map(as_letters, items) if piece is not None]
            letters = b"".join(pieces) if len(pieces) == len(items) else None
        offsets = offsets_of(np.fromiter(map(len, items), np.int64, len(items)))
        buffer = tuple(items) if letters is None else letters
        return cls.of_buffer(buffer, offsets, ids, descriptions).checked(role)

    @classmethod
    def of_buffer(
        cls,
        letters: bytes | tuple[Plain, ...],
        offsets: Integers,
        ids: Sequence[str] | None = None,
        descriptions: Sequence[str] | None = None,
        qualities: Sequence[str | None] | None = None,
        indices: Integers | None = None,
    ) -> Self:
        """From sequences that lie end to end, or a tuple of them. Pickles hold these arguments."""
        return cls(
            np.arange(len(offsets) - 1) if indices is None else indices,
            Spans.between(letters, offsets) if isinstance(letters, bytes) else letters,
            ids,
            descriptions,
            qualities,
        )

    @classmethod
    def of_spans(cls, letters: Spans) -> Self:
        """Sequences without names."""
        return cls(np.arange(len(letters.starts)), letters)

    @classmethod
    def of_group(cls, group: RecordGroup, role: str) -> Self:
        """From the file reader."""
        descriptions = Descriptions(header_lines(group.headers))
        batch = cls.of_buffer(
            group.letters, group.offsets, group.ids, descriptions, group.qualities
        )
        return batch.checked(role)

    @classmethod
    def of_records(cls, records: Sequence[Record]) -> Self:
        """From records whose letters are ASCII."""
        ids, descriptions, letters, qualities = zip(*records, strict=True) if records else [()] * 4
        spans = Spans.of(list(map(str.encode, letters)))
        return cls(np.arange(len(records)), spans, ids, descriptions, qualities)

    @classmethod
    def of_one(cls, sequence: Plain) -> Self:
        """A lone query."""
        batch = cls.of([sequence], "query")
        batch.is_single = True
        return batch

    def __getitem__(self, row: int) -> Plain:
        """The letters of one sequence."""
        if isinstance(spans := self.letters, Spans):
            return spans.letters[spans.starts[row] : spans.ends[row]]
        return spans[row]

    def __iter__(self) -> Iterator[Plain]:
        return self.letters.each() if isinstance(self.letters, Spans) else iter(self.letters)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("SequenceBatch", *self.stored(), _unlinked(self.qualities), self.indices)

    def stored(self) -> tuple[Any, ...]:
        """The letters, offsets, ids and descriptions, as `of_buffer` takes them."""
        letters = self.spans.packed().letters if self.is_bytes else tuple(self)
        return letters, offsets_of(self.lengths), _unlinked(self.ids), _unlinked(self.descriptions)

    @property
    def is_bytes(self) -> bool:
        """Whether the C core can read the letters."""
        return isinstance(self.letters, Spans)

    @property
    def spans(self) -> Spans:
        """The letters of a batch that `is_bytes`."""
        assert isinstance(self.letters, Spans)
        return self.letters

    @property
    def lengths(self) -> Integers:
        """The length of each sequence."""
        if isinstance(self.letters, Spans):
            return self.letters.lengths
        return np.fromiter(map(len, self.letters), np.int64, len(self))

    @functools.cached_property
    def residues(self) -> int:
        """The length of all the sequences together."""
        return int(self.lengths.sum())

    @functools.cached_property
    def cache(self) -> dict[object, Any]:
        """What later calls can reuse: the cleaned letters, and their layout in the SIMD lanes."""
        return {}

    def id_column(self) -> Sequence[str]:
        """The ids. Sequences without any are named by their positions."""
        return list(map(str, self.indices.tolist())) if self.ids is None else self.ids

    def description_column(self) -> Sequence[str]:
        """What follows each id in its header; "" where there is nothing."""
        return self.descriptions or Lookup.constant("", len(self))

    def quality_column(self) -> Sequence[str | None]:
        """The quality of each FASTQ record, and None for any other."""
        return self.qualities or Lookup.constant(None, len(self))

    def record(self, row: int) -> Record:
        """One sequence of a batch that has ids and ASCII letters."""
        letters = self[row]
        assert self.ids and isinstance(letters, bytes)
        description = self.descriptions[row] if self.descriptions else ""
        quality = self.qualities[row] if self.qualities else None
        return Record(self.ids[row], description, letters.decode(), quality)

    def on_strand(self, strand: str) -> Self:
        """The batch itself for "+", and its reverse complements for "-"."""
        if strand == "+":
            return self
        return dataclasses.replace(self, letters=self.spans.mapped(COMPLEMENT).backward())

    def name(self, role: str, row: int) -> str:
        """What an error calls one sequence."""
        if self.is_single:
            return f"the {role}"
        return f"{role} {self.indices[row]}" if self.ids is None else f"{role} {self.ids[row]!r}"

    def checked(self, role: str) -> Self:
        """The batch itself. Raises if a sequence is longer than the limit."""
        if len(lengths := self.lengths):
            longest = int(lengths.argmax())
            check_length(int(lengths[longest]), self.name(role, longest))
        return self

    def check_letters(self, scheme: Scheme, role: str) -> None:
        """Raise for the first sequence that has a letter which the scheme cannot score."""
        suspects: Iterable[int] = range(len(self) if scheme.matrix is not None else 0)
        if suspects and self.is_bytes:
            buffer, _, ends = self.spans.trimmed()
            suspects = np.flatnonzero(ends > _first_unknown(buffer, scheme.code_of)).tolist()
        for row in suspects:
            check_letters(scheme, self[row], self.name(role, row), role == "query")


restore_batch = SequenceBatch.of_buffer


def is_one_sequence(value: object) -> bool:
    """Whether iterating would give letters, where a collection gives sequences."""
    if isinstance(value, np.ndarray):
        return value.ndim == 0 or (value.ndim == 1 and value.dtype.kind in "iu")
    is_text = isinstance(value, str | bytes | bytearray | memoryview)
    # The type is asked, because a data frame has an attribute for each column, such as `seq`.
    return is_text or any(hasattr(type(value), name) for name in ("seq", "sequence", "__bytes__"))


def description_of(item: Any) -> str:
    """The description of a record of ours or of Biopython's, and "" for anything else."""
    description = getattr(item, "description", None)
    if not isinstance(description, str):
        return ""
    if not hasattr(item, "seq"):
        return description
    # Biopython has a placeholder for no description, and from FASTA it keeps the whole header.
    if description == "<unknown description>":
        return ""
    words = description.split(None, 1)
    repeats_id = words[:1] == [getattr(item, "id", None)]
    return "".join(words[1:]).rstrip() if repeats_id else description


def _unlinked(column: Sequence[Any] | None) -> Sequence[Any] | None:
    """A column that does not bring the rest of a larger batch into a pickle."""
    return list(column) if isinstance(column, Lookup) else column


def _first_unknown(letters: bytes, code_of: bytes) -> int:
    """The position of the first letter without a code, or else the number of letters.

    Searching for each unknown byte in the letters' range is quicker than translating them all.
    """
    codes = np.frombuffer(letters, np.uint8)
    in_range = range(codes.min(initial=255), int(codes.max(initial=0)) + 1)
    found = (letters.find(byte) for byte in in_range if code_of[byte] == UNKNOWN)
    return min((position for position in found if position >= 0), default=len(letters))


def _join(items: list[Any]) -> bytes | None:
    """The joined letters if the items are all bytes or all ASCII text, which is the quick case."""
    types = set(map(type, items))
    if types <= {bytes}:
        return b"".join(items)
    return as_letters("".join(items)) if types == {str} else None

"""Many sequences, joined into one buffer where they are all bytes or ASCII."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans, offsets_of
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.dataframes import is_missing, missing_error, refuse_table, row_name, values_of
from pairalign.model.encoding import Plain, as_letters, check_length, check_letters, plain
from pairalign.model.scheme import Scheme
from pairalign.pickles import restore


class Collection:
    """Immutable sequences, with optional ids and descriptions.

    `members` is the joined letters, or else a tuple.
    """

    __slots__ = ("descriptions", "ids", "is_single", "layout", "members", "offsets", "tidied")

    def __init__(
        self,
        members: bytes | tuple[Plain, ...],
        offsets: NDArray[np.int64],
        ids: Sequence[str] | None = None,
        descriptions: Sequence[str] | None = None,
    ) -> None:
        self.members, self.offsets = members, offsets
        self.ids, self.descriptions = ids, descriptions
        self.is_single = False
        self.layout: Any = None  # batch/windows.py keeps its latest layout here
        # reading.py keeps here what is left without some characters, or None if that is all.
        self.tidied: dict[bytes, Collection | None] = {}

    @classmethod
    def of(cls, sequences: Any, role: str) -> Self:
        """Copy what a user calls a collection. `role` names a member in errors."""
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
                return cls(sequences.tobytes(), offsets)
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
        members = tuple(items) if letters is None else letters
        return cls(members, offsets, ids, descriptions).checked(role)

    @classmethod
    def of_one(cls, sequence: Plain) -> Self:
        """A lone query, which errors call "the query"."""
        collection = cls.of([sequence], "query")
        collection.is_single = True
        return collection

    def checked(self, role: str) -> Self:
        """Raise if a member is past the longest length."""
        if len(self):
            longest = int(self.lengths.argmax())
            check_length(len(range(*self.offsets[longest : longest + 2])), self.name(role, longest))
        return self

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Plain:
        if isinstance(self.members, tuple):
            return self.members[index]
        return self.members[self.offsets[index] : self.offsets[index + 1]]

    def __iter__(self) -> Iterator[Plain]:
        return self.taken(range(len(self)))

    def taken(self, indices: range) -> Iterator[Plain]:
        """The members at these indices. This is quicker than indexing for each."""
        if isinstance(self.members, tuple) or indices.step != 1:
            return map(self.__getitem__, indices)
        edges = self.offsets[indices.start : indices.stop + 1].data
        return map(self.members.__getitem__, map(slice, edges, edges[1:]))

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("SequenceBatch", self.members, self.offsets, self.ids, self.descriptions)

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The length of each member."""
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def residues(self) -> int:
        """The length of all members together."""
        return int(self.offsets[-1])

    @property
    def spans(self) -> Spans | None:
        """The members as the C core reads them, if it can."""
        if isinstance(self.members, tuple):
            return None
        return Spans(self.members, self.offsets[:-1], self.offsets[1:])

    def name(self, role: str, index: int) -> str:
        """What errors call a member."""
        if self.is_single:
            return f"the {role}"
        return f"{role} {index}" if self.ids is None else f"{role} {self.ids[index]!r}"

    def description(self, index: int) -> str:
        """What follows a member's id in its header, if it has one."""
        return "" if self.descriptions is None else self.descriptions[index]

    def check_letters(self, scheme: Scheme, role: str) -> None:
        """Raise for the first member that the scheme cannot score."""
        suspects: Iterable[int] = range(len(self) if scheme.matrix is not None else 0)
        if suspects and isinstance(self.members, bytes):
            position = _first_unknown(self.members, scheme.code_of)
            index = int(self.offsets.searchsorted(position, "right")) - 1
            suspects = [index] if position >= 0 else []
        for index in suspects:
            check_letters(scheme, self[index], self.name(role, index), role == "query")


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
    # Biopython's has a placeholder for none, and from FASTA it is the whole header.
    if description == "<unknown description>":
        return ""
    words = description.split(None, 1)
    repeats_id = words[:1] == [getattr(item, "id", None)]
    return "".join(words[1:]).rstrip() if repeats_id else description


def _first_unknown(letters: bytes, code_of: bytes) -> int:
    """Or -1. Searching for each byte that is unknown and in range beats translating them all."""
    codes = np.frombuffer(letters, np.uint8)
    in_range = range(codes.min(initial=255), int(codes.max(initial=0)) + 1)
    found = (letters.find(byte) for byte in in_range if code_of[byte] == UNKNOWN)
    return min((position for position in found if position >= 0), default=-1)


def _join(items: list[Any]) -> bytes | None:
    """The joined letters if the items are all bytes or all ASCII text, which is the quick case."""
    types = set(map(type, items))
    if types <= {bytes}:
        return b"".join(items)
    return as_letters("".join(items)) if types == {str} else None


restore_batch = Collection

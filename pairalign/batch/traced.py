"""Alignments without their letters, as columns."""

import dataclasses
import operator
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment
from pairalign.alignments import Alignments
from pairalign.batch.columnar import Columnar, Integers, objects
from pairalign.engine.protocol import RawAlignment

_NUMBERS = operator.attrgetter(
    "query_start", "query_end", "target_start", "target_end", "positives"
)


@dataclasses.dataclass(frozen=True)
class Traced(Columnar):
    """The fields of `RawAlignment`, in its order."""

    score: NDArray[Any]
    query_start: Integers
    query_end: Integers
    target_start: Integers
    target_end: Integers
    cigar: NDArray[Any]
    positives: Integers

    @classmethod
    def of(cls, found: Alignments) -> Self:
        """From a batch."""
        positions = found.query_starts, found.query_ends, found.target_starts, found.target_ends
        return cls(found.scores, *positions, objects(found.cigars), found.positives)

    @classmethod
    def of_each(cls, found: Sequence[Alignment], score_type: type | None = None) -> Self:
        """From single alignments."""
        numbers = np.array(list(map(_NUMBERS, found)), np.int64).reshape(-1, 5)
        top, bottom, left, right, positives = numbers.T.copy()
        scores: NDArray[Any] = np.array([each.score for each in found], score_type)
        cigars = objects(each.cigar for each in found)
        return cls(scores, top, bottom, left, right, cigars, positives)

    def __len__(self) -> int:
        return len(self.score)

    def raws(self) -> Iterator[RawAlignment]:
        """Each row."""
        return zip(*(column.tolist() for column in vars(self).values()), strict=True)

    def shifted(self, down: Integers | int, across: Integers | int) -> Self:
        """The same, where the sequences given were stretches of longer ones."""
        return dataclasses.replace(
            self,
            query_start=self.query_start + down,
            query_end=self.query_end + down,
            target_start=self.target_start + across,
            target_end=self.target_end + across,
        )

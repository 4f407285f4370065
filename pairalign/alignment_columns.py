"""Many alignments as columns, without their letters."""

import dataclasses
import functools
import operator
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment
from pairalign.alignments import Alignments
from pairalign.arrays.columns import Columns, Integers, objects
from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import RawAlignment
from pairalign.text.cigar import Tally, tally_of
from pairalign.text.fields import texts

_NUMBERS = operator.attrgetter(
    "query_start", "query_end", "target_start", "target_end", "positives"
)


@dataclasses.dataclass(eq=False)
class AlignmentColumns(Columns):
    """The fields of `RawAlignment`, in its order, with a row for each alignment."""

    score: NDArray[Any]
    query_start: Integers
    query_end: Integers
    target_start: Integers
    target_end: Integers
    cigar: NDArray[Any]  # of str
    positives: Integers

    @classmethod
    def of(cls, found: Alignments) -> Self:
        """From the result of `align_pairs`."""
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

    def raws(self) -> Iterator[RawAlignment]:
        """Each row as a tuple."""
        return zip(*(getattr(self, name).tolist() for name in self.column_names()), strict=True)

    def shifted(self, query_offset: Integers | int, target_offset: Integers | int) -> Self:
        """The alignments of stretches, with positions along the whole sequences instead."""
        return dataclasses.replace(
            self,
            query_start=self.query_start + query_offset,
            query_end=self.query_end + query_offset,
            target_start=self.target_start + target_offset,
            target_end=self.target_end + target_offset,
        )

    @functools.cached_property
    def cigar_text(self) -> Spans:
        """The CIGARs in one buffer."""
        return texts(self.cigar.tolist())

    @functools.cached_property
    def tally(self) -> Tally:
        """Each alignment's length, identity, and counts of matches, mismatches and gaps."""
        return tally_of(self.cigar_text)

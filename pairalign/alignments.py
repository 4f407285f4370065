"""The results of aligning many pairs."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment, make_alignment
from pairalign.model.scheme import Scheme
from pairalign.pickles import restore
from pairalign.sequences.batch import SequenceBatch
from pairalign.text.cigar import Tally, tally_of
from pairalign.text.fields import texts
from pairalign.text.marks import restored_marking, stored_marking


class Alignments(Sequence[Alignment]):
    """A sequence of `Alignment`, stored as read-only columns. Each is made only when asked for."""

    __slots__ = ("_cigars", "_numbers", "_queries", "_scheme", "_scores", "_targets")

    _scores: NDArray[Any]
    _numbers: NDArray[np.int64]  # five rows: the four positions, and the positives
    _cigars: tuple[str, ...]
    _queries: SequenceBatch
    _targets: SequenceBatch
    _scheme: Scheme | None

    def __init__(self) -> None:
        raise TypeError("Alignments come from Aligner.align_pairs()")

    # Released pickles name this method and its arguments: keep both.
    @classmethod
    def _of(
        cls,
        scores: NDArray[Any],
        numbers: NDArray[np.int64],
        cigars: Sequence[str],
        queries: SequenceBatch,
        targets: SequenceBatch,
        pairs: range | None = None,
        scheme: Scheme | dict[str, Any] | None = None,  # a pickle has the stored form
    ) -> Self:
        self = cls.__new__(cls)
        scores.flags.writeable = numbers.flags.writeable = False
        self._scores, self._numbers, self._cigars = scores, numbers, tuple(cigars)
        if pairs is not None:  # the rows of the two batches that were aligned
            rows = np.arange(pairs.start, pairs.stop, pairs.step)
            queries, targets = queries.take(rows), targets.take(rows)
        self._queries, self._targets = queries, targets
        self._scheme = scheme if isinstance(scheme, Scheme) else restored_marking(scheme)
        return self

    @property
    def scores(self) -> NDArray[Any]:
        """The score of each pair."""
        return self._scores.view()

    @property
    def query_starts(self) -> NDArray[np.int64]:
        """Each alignment's `query_start`."""
        return self._numbers[0, :]

    @property
    def query_ends(self) -> NDArray[np.int64]:
        """Each alignment's `query_end`."""
        return self._numbers[1, :]

    @property
    def target_starts(self) -> NDArray[np.int64]:
        """Each alignment's `target_start`."""
        return self._numbers[2, :]

    @property
    def target_ends(self) -> NDArray[np.int64]:
        """Each alignment's `target_end`."""
        return self._numbers[3, :]

    @property
    def positives(self) -> NDArray[np.int64]:
        """Each alignment's `positives`."""
        return self._numbers[4, :]

    @property
    def cigars(self) -> list[str]:
        """Each alignment's `cigar`."""
        return list(self._cigars)

    @property
    def lengths(self) -> NDArray[np.int64]:
        """Each alignment's `length`."""
        return self._tally().length

    @property
    def matches(self) -> NDArray[np.int64]:
        """Each alignment's `matches`."""
        return self._tally().matches

    @property
    def mismatches(self) -> NDArray[np.int64]:
        """Each alignment's `mismatches`."""
        return self._tally().mismatches

    @property
    def gaps(self) -> NDArray[np.int64]:
        """Each alignment's `gaps`."""
        return self._tally().gaps

    @property
    def gap_opens(self) -> NDArray[np.int64]:
        """Each alignment's `gap_opens`."""
        return self._tally().gap_opens

    @property
    def identities(self) -> NDArray[np.float64]:
        """Each alignment's `identity`."""
        return self._tally().identity

    def to_dict(self) -> dict[str, Any]:
        """The columns under the names of `Alignment`'s fields, for pandas or polars.

        Returns:
            An array, or for "cigar" a list, under each name.

        >>> import pairalign as pa
        >>> pa.Aligner().align_pairs(["GATT"], ["GATTACA"]).to_dict()["cigar"]
        ['4=']
        """
        return {
            "score": self.scores,
            "query_start": self.query_starts,
            "query_end": self.query_ends,
            "target_start": self.target_starts,
            "target_end": self.target_ends,
            "cigar": self.cigars,
            "length": self.lengths,
            "matches": self.matches,
            "mismatches": self.mismatches,
            "gaps": self.gaps,
            "gap_opens": self.gap_opens,
            "positives": self.positives,
            "identity": self.identities,
        }

    def _tally(self) -> Tally:
        return tally_of(texts(self._cigars))

    def __len__(self) -> int:
        return len(self._cigars)

    @overload
    def __getitem__(self, index: int) -> Alignment: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: int | slice) -> Alignment | Self:
        if not isinstance(index, slice):
            row = range(len(self))[index]
            *positions, positives = self._numbers[:, row].tolist()
            raw: Any = self._scores[row].item(), *positions, self._cigars[row], positives
            return make_alignment(raw, self._queries[row], self._targets[row], self._scheme)
        columns = self._scores[index], self._numbers[:, index], self._cigars[index]
        pairs = range(len(self))[index]
        return self._of(*columns, self._queries, self._targets, pairs, self._scheme)

    def __iter__(self) -> Iterator[Alignment]:
        *positions, positives = self._numbers.tolist()
        raws = zip(self._scores.tolist(), *positions, self._cigars, positives, strict=True)
        schemes = itertools.repeat(self._scheme)
        return map(make_alignment, raws, self._queries, self._targets, schemes)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Alignments) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        columns = self._scores, self._numbers, self._cigars
        sides = self._queries, self._targets, None
        return restore, ("Alignments", *columns, *sides, stored_marking(self._scheme))

    def __repr__(self) -> str:
        return f"<Alignments of {len(self):,} pairs>"


make_alignments = Alignments._of

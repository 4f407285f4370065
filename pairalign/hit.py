"""An alignment with the names and sequences around it."""

from dataclasses import dataclass, field

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment


@dataclass(frozen=True, slots=True, kw_only=True)
class Hit:
    """A query's alignment with one target.

    On strand "-", `alignment` is that of the query's reverse complement with the target as given.
    `query_start` and `query_end` always count along the query as given.
    A translated side has a frame of 1 to 3, or -1 to -3 on its other strand, and otherwise 0. Then
    `alignment` counts that frame's amino acids, and the hit's own positions count nucleotides.
    `bit_score` and `evalue` are None where the statistics do not apply.
    """

    query_id: str
    query_index: int
    target_id: str
    target_index: int
    target_length: int
    strand: str = "+"
    query_frame: int = 0
    target_frame: int = 0
    bit_score: float | None = None
    evalue: float | None = None
    alignment: Alignment
    aligner: Aligner = field(repr=False, compare=False)
    query_sequence: str = field(repr=False)
    query_quality: str | None = field(default=None, repr=False)
    # Only where the formats that show overhangs need it.
    _target_letters: bytes | None = field(default=None, repr=False, compare=False)

    @property
    def query_length(self) -> int:
        """The length of the whole query."""
        return len(self.query_sequence)

    @property
    def score(self) -> int | float:
        """The alignment's score."""
        return self.alignment.score

    @property
    def query_start(self) -> int:
        """The first aligned position of the query as given."""
        return self._query_range()[0]

    @property
    def query_end(self) -> int:
        """The position after the last aligned one of the query as given."""
        return self._query_range()[1]

    @property
    def target_start(self) -> int:
        """The first aligned position of the target as given."""
        return self._target_range()[0]

    @property
    def target_end(self) -> int:
        """The position after the last aligned one of the target as given."""
        return self._target_range()[1]

    @property
    def _is_translated(self) -> bool:
        return bool(self.query_frame or self.target_frame)

    @property
    def _reversed_length(self) -> int | None:
        """For drawings, which count a minus strand's positions along the query as given."""
        return self.query_length if self.strand == "-" and not self.query_frame else None

    def _query_range(self) -> tuple[int, int]:
        found, is_reversed = self.alignment, self.strand == "-"
        return _as_given(
            found.query_start, found.query_end, self.query_frame, is_reversed, self.query_length
        )

    def _target_range(self) -> tuple[int, int]:
        found, frame = self.alignment, self.target_frame
        return _as_given(found.target_start, found.target_end, frame, frame < 0, self.target_length)


def _as_given(start: int, end: int, frame: int, is_reversed: bool, length: int) -> tuple[int, int]:
    if frame:  # an empty frame of a very short sequence may lie past its end
        start, end = (min(abs(frame) - 1 + 3 * position, length) for position in (start, end))
    return (length - end, length - start) if is_reversed else (start, end)

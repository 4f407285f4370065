"""An alignment with the names and sequences around it."""

from dataclasses import dataclass, field

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment


@dataclass(frozen=True, slots=True, kw_only=True)
class Hit:
    """A query's alignment with one target.

    On strand "-", `alignment` is that of the query's reverse complement with the target as given.
    `query_start` and `query_end` always count along the query as given.
    `bit_score` and `evalue` are None where the statistics do not apply.
    """

    query_id: str
    query_index: int
    target_id: str
    target_index: int
    target_length: int
    strand: str = "+"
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
        hit = self.alignment
        return hit.query_start if self.strand == "+" else self.query_length - hit.query_end

    @property
    def query_end(self) -> int:
        """The position after the last aligned one of the query as given."""
        return self.query_start + self.alignment.query_end - self.alignment.query_start

    @property
    def target_start(self) -> int:
        """The first aligned position of the target."""
        return self.alignment.target_start

    @property
    def target_end(self) -> int:
        """The position after the last aligned one of the target."""
        return self.alignment.target_end

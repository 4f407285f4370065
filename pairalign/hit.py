"""An alignment with the names and sequences around it."""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment, within
from pairalign.batch.named import Named
from pairalign.model.alphabets import molecule_of
from pairalign.model.molecules import SAMPLE_LETTERS, detect_molecule
from pairalign.pickles import stable_pickle
from pairalign.text.figures import coverage


@stable_pickle
@dataclass(frozen=True, slots=True, kw_only=True)
class Hit:
    """A query's alignment with one target.

    On strand "-", `alignment` is that of the query's reverse complement with the target as given.
    `query_start` and `query_end` always count along the query as given.
    A translated side has a frame of 1 to 3, or -1 to -3 on its other strand, and otherwise 0. Then
    `alignment` counts that frame's amino acids, and the hit's own positions count nucleotides.
    `bit_score` and `evalue` are None where the statistics do not apply.
    A description is what follows the id in a header, or "".
    Across a circle's origin, `target_start < target_length < target_end`.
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
    # Stored pickles hold the fields by position, so new ones go last and have a default.
    query_description: str = field(default="", repr=False)
    target_description: str = ""
    _is_tied: bool = field(default=False, repr=False, compare=False)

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
    def query_coverage(self) -> float:
        """The share of the query that is aligned, from 0 to 1."""
        return float(coverage(self.query_end - self.query_start, self.query_length))

    @property
    def target_coverage(self) -> float:
        """The share of the target that is aligned, from 0 to 1."""
        return float(coverage(self.target_end - self.target_start, self.target_length))

    def _query_range(self) -> tuple[int, int]:
        found, is_reversed = self.alignment, self.strand == "-"
        return _as_given(
            found.query_start, found.query_end, self.query_frame, is_reversed, self.query_length
        )

    def _target_range(self) -> tuple[int, int]:
        found, frame = self.alignment, self.target_frame
        return _as_given(found.target_start, found.target_end, frame, frame < 0, self.target_length)


def _set_state(hit: Hit, state: list[Any]) -> None:
    """Unpickle. The fields that an earlier release did not have get their defaults."""
    for index, each in enumerate(fields(hit)):
        object.__setattr__(hit, each.name, state[index] if index < len(state) else each.default)


# Before Python 3.11.4, `dataclass` would replace a method that was defined in the class.
Hit.__setstate__ = _set_state  # type: ignore[attr-defined]


class Target(NamedTuple):
    """What a hit keeps of its target, which may be a whole chromosome."""

    position: int
    id: str
    length: int
    letters: bytes
    description: str = ""

    @classmethod
    def of(cls, named: Named) -> "Target":
        """For a target that is at hand."""
        letters = named.letters.encode()
        return cls(named.position, named.id, len(letters), letters, named.description)


def make_hit(
    aligner: Aligner,
    query: Named,
    target: Target,
    alignment: Alignment,
    strand: str = "+",
    frames: tuple[int, int] = (0, 0),
    bit_score: float | None = None,
    evalue: float | None = None,
    is_tied: bool = False,
) -> Hit:
    """The one place where a hit is built. `frames` are the query's and the target's."""
    shows_overhangs = aligner.mode == "semiglobal" and frames == (0, 0)
    lengths = _length_in(frames[0], len(query.letters)), _length_in(frames[1], target.length)
    return Hit(
        query_id=query.id,
        query_index=query.position,
        target_id=target.id,
        target_index=target.position,
        target_length=target.length,
        strand=strand,
        query_frame=frames[0],
        target_frame=frames[1],
        bit_score=bit_score,
        evalue=evalue,
        alignment=within(alignment, lengths),
        aligner=aligner,
        query_sequence=query.letters,
        query_quality=query.quality,
        _target_letters=target.letters if shows_overhangs else None,
        query_description=query.description,
        target_description=target.description,
        _is_tied=is_tied,
    )


def target_with_overhangs(hit: Hit) -> bytes | None:
    """The target's letters, if the formats should show the hit's free ends."""
    return hit._target_letters


def is_translated(hit: Hit) -> bool:
    """Whether its alignment counts amino acids, and its own positions nucleotides."""
    return bool(hit.query_frame or hit.target_frame)


def has_strands(hit: Hit) -> bool:
    """Whether either side is nucleotides."""
    if hit.strand == "-" or is_translated(hit):
        return True
    return is_nucleotide(scored_molecule(hit.aligner), hit.query_sequence)


def scored_molecule(aligner: Aligner) -> str | None:
    """The molecule that its options are for, if they tell."""
    matrix = aligner.matrix
    return aligner.molecule or (molecule_of(matrix.alphabet) if matrix else None)


def is_nucleotide(scored: str | None, query: str) -> bool:
    """Where the scoring does not tell, the query's letters do."""
    return (scored or detect_molecule(query[:SAMPLE_LETTERS].encode())) == "nucleotide"


def crosses_origin(hit: Hit) -> bool:
    """Whether it runs past the end of a circular target, and on from its start."""
    end = hit.target_end if hit.target_frame else hit.alignment.target_end  # which is quicker
    return end > hit.target_length


def target_place(hit: Hit, position: int) -> tuple[int, int]:
    """The frame and the position, in the first lap of a circle, of a target letter in any lap."""
    frame = hit.target_frame
    if not frame:
        return 0, position % hit.target_length
    codon, offset = divmod((abs(frame) - 1 + 3 * position) % hit.target_length, 3)
    return (offset + 1 if frame > 0 else -offset - 1), codon


def has_unlisted_tie(hit: Hit) -> bool:
    """Whether its search saw an alignment that scores as well, and left that out."""
    return hit._is_tied


def reversed_length(hit: Hit) -> int | None:
    """For drawings, which count a minus strand's positions along the query as given."""
    return hit.query_length if hit.strand == "-" and not hit.query_frame else None


def _length_in(frame: int, length: int) -> int:
    """The letters that an alignment can count: amino acids, if there is a frame."""
    return max(length - abs(frame) + 1, 0) // 3 if frame else length


def _as_given(start: int, end: int, frame: int, is_reversed: bool, length: int) -> tuple[int, int]:
    if frame:
        start, end = (abs(frame) - 1 + 3 * position for position in (start, end))
    if start == end:  # an empty frame of a very short sequence may lie past its end
        start = end = min(start, length)
    if not is_reversed:
        return start, end
    # On a circle, a hit across the origin starts in the first lap on either strand.
    first = (length - end) % length if end > length else length - end
    return first, first + end - start

"""An alignment with the names and sequences around it.

To give a hit a new field, declare it on `Hit` and on `HitColumns`, and fill it where it is
computed. A value that follows from other fields needs only a property of `DerivedFields`. Name
either kind in `TABLE_FIELDS` for the tsv and jsonl formats to show it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, Generic, TypeVar, cast

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment, rows_of
from pairalign.model.alphabets import molecule_of
from pairalign.model.molecules import SAMPLE_LETTERS, detect_molecule
from pairalign.pickles import stable_pickle
from pairalign.sequences.coordinates import Range, base_at, in_first_lap, range_as_given
from pairalign.text.figures import coverage, covers, out_of
from pairalign.text.terminal import printable

_Position = TypeVar("_Position")
_Number = TypeVar("_Number")

# The fields of `Alignment` that a table of hits shows.
ALIGNMENT_FIELDS = (
    *("length", "matches", "mismatches", "gaps", "gap_opens", "positives", "identity", "cigar"),
)
# New columns go last, as scripts count them.
TABLE_FIELDS = (
    *("query_id", "target_id", "score", "query_start", "query_end", "target_start", "target_end"),
    *ALIGNMENT_FIELDS,
    *("strand", "query_length", "target_length", "query_frame", "target_frame"),
    *("bit_score", "evalue", "query_coverage", "target_coverage"),
    *("query_description", "target_description"),
)


class DerivedFields(Generic[_Position, _Number]):
    """The values that follow from a hit's fields: numbers in `Hit`, and arrays in `HitColumns`."""

    __slots__ = ()

    @property
    def score(self: Any) -> _Number:
        """The alignment's score."""
        return cast(_Number, self.alignment.score)

    @property
    def query_start(self) -> _Position:
        """The first aligned position of the query as given."""
        return cast(_Position, query_range_of(self)[0])

    @property
    def query_end(self) -> _Position:
        """The position after the last aligned one of the query as given."""
        return cast(_Position, query_range_of(self)[1])

    @property
    def target_start(self) -> _Position:
        """The first aligned position of the target as given."""
        return cast(_Position, target_range_of(self)[0])

    @property
    def target_end(self) -> _Position:
        """The position after the last aligned one of the target as given."""
        return cast(_Position, target_range_of(self)[1])

    @property
    def query_coverage(self: Any) -> _Number:
        """The share of the query that is aligned, from 0 to 1."""
        start, end = query_range_of(self)
        return cast(_Number, coverage(end - start, self.query_length))

    @property
    def target_coverage(self: Any) -> _Number:
        """The share of the target that is aligned, from 0 to 1."""
        start, end = target_range_of(self)
        return cast(_Number, coverage(end - start, self.target_length))


def query_range_of(hit: Any) -> Range:
    """The `query_start` and `query_end` of a `Hit` or of `HitColumns`."""
    aligned = hit.alignment.query_start, hit.alignment.query_end
    return range_as_given(aligned, hit.query_frame, hit.strand == "-", hit.query_length)


def target_range_of(hit: Any) -> Range:
    """The `target_start` and `target_end` of a `Hit` or of `HitColumns`."""
    aligned = hit.alignment.target_start, hit.alignment.target_end
    return range_as_given(aligned, hit.target_frame, hit.target_frame < 0, hit.target_length)


@stable_pickle
@dataclass(frozen=True, slots=True, kw_only=True)
class Hit(DerivedFields[int, float]):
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
    # The whole target, which is kept only in semiglobal mode, for the formats that show overhangs.
    _target_letters: bytes | None = field(default=None, repr=False, compare=False)
    # Stored pickles hold the fields by position, so new ones go last and have a default.
    query_description: str = field(default="", repr=False)
    target_description: str = ""
    # Whether the hit may be chance, or ties with one that is not listed; see mapping_quality.py.
    _is_ambiguous: bool = field(default=False, repr=False, compare=False)

    @property
    def query_length(self) -> int:
        """The length of the whole query."""
        return len(self.query_sequence)

    @property
    def identity(self) -> float:
        """The alignment's matches over its length, from 0 to 1."""
        return self.alignment.identity

    @property
    def cigar(self) -> str:
        """The alignment's CIGAR, with the operations =, X, I and D."""
        return self.alignment.cigar

    def _repr_html_(self) -> str:
        from pairalign.text.drawing import draw_html

        found, figures = self.alignment, f"score {self.score}"
        if self.evalue is not None:
            figures += f", {self.bit_score:.1f} bits, E-value {self.evalue:.2g}"
        lines = [
            title_of(self),
            *filter(None, [printable(self.target_description)]),
            f"{figures}, identity {out_of(found.matches, found.length)}, gaps {found.gaps}",
            covers(self.query_coverage, self.target_coverage),
        ]
        return draw_html(rows_of(found), "\n".join(lines), reversed_length(self), renumbering(self))


def _set_state(hit: Hit, state: list[Any]) -> None:
    """Unpickle. The fields that an earlier release did not have get their defaults."""
    for index, each in enumerate(fields(hit)):
        object.__setattr__(hit, each.name, state[index] if index < len(state) else each.default)


# Before Python 3.11.4, `dataclass` would replace a method that was defined in the class.
Hit.__setstate__ = _set_state  # type: ignore[attr-defined]


def target_with_overhangs(hit: Hit) -> bytes | None:
    """The target's letters, if the formats should show the hit's free ends."""
    return hit._target_letters


def is_translated(hit: Any) -> Any:
    """Whether either side of a `Hit`, or of each row of `HitColumns`, has a frame."""
    return (hit.query_frame != 0) | (hit.target_frame != 0)


def has_strands(hit: Hit) -> bool:
    """Whether either side is nucleotides."""
    if hit.strand == "-" or is_translated(hit):
        return True
    return is_nucleotide(scored_molecule(hit.aligner), hit.query_sequence)


def scored_molecule(aligner: Aligner) -> str | None:
    """The molecule that an aligner's options are for, if they tell."""
    matrix = aligner.matrix
    return aligner.molecule or (molecule_of(matrix.alphabet) if matrix else None)


def is_nucleotide(scored: str | None, query: str) -> bool:
    """Whether a query is nucleotides: by the result of `scored_molecule`, or by its letters."""
    return (scored or detect_molecule(query[:SAMPLE_LETTERS].encode())) == "nucleotide"


def crosses_origin(hit: Hit) -> bool:
    """Whether a hit runs past the end of a circular target, and on from its start."""
    end = hit.target_end if hit.target_frame else hit.alignment.target_end  # which is quicker
    return end > hit.target_length


def target_place(hit: Hit, position: int) -> tuple[int, int]:
    """The frame and the position, in the first lap of a circle, of a target letter in any lap."""
    return in_first_lap(base_at(position, hit.target_frame), hit.target_frame, hit.target_length)


def reversed_length(hit: Hit) -> int | None:
    """The query's length, if a drawing must count its positions backward on the minus strand."""
    return hit.query_length if hit.strand == "-" and not hit.query_frame else None


def renumbering(hit: Hit) -> Callable[[int], int] | None:
    """For a drawing across a circle's origin: each target position from 1, in the first lap."""
    if not crosses_origin(hit):
        return None
    return lambda position: position and target_place(hit, position - 1)[1] + 1


def title_of(hit: Hit) -> str:
    """The names and the lengths, with the strand or the frames."""
    title = (
        f"{printable(hit.query_id)} ({hit.query_length}) against "
        f"{printable(hit.target_id)} ({hit.target_length})"
    )
    if not is_translated(hit):
        return f"{title}, minus strand" if hit.strand == "-" else title
    sides = (
        ("query", hit.query_frame, f"{hit.query_start + 1}-{hit.query_end}"),
        ("target", hit.target_frame, target_stretches(hit)),
    )
    return title + "".join(
        f", {side} frame {frame:+} (bases {bases})" for side, frame, bases in sides if frame
    )


def target_stretches(hit: Hit) -> str:
    """The target's positions from 1, with a stretch for each lap of a circle."""
    start, end, stretches = hit.target_start, hit.target_end, []
    while end > hit.target_length:
        stretches.append(f"{start + 1}-{hit.target_length}")
        start, end = 0, end - hit.target_length
    return " and ".join([*stretches, f"{start + 1}-{end}"])

"""All that a search needs beside its sequences. It pickles, for workers elsewhere."""

import dataclasses
import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.arrays.spans import Spans
from pairalign.batch.columnar import Columnar, Flags, Integers
from pairalign.batch.columns import Selection
from pairalign.batch.named import Named, collection_of
from pairalign.homology.seeding import Seeding
from pairalign.homology.shortlist import Limits
from pairalign.homology.statistics import Statistics
from pairalign.homology.statistics.composition import Correction
from pairalign.model.matrix import Matrix
from pairalign.model.modes import MODES
from pairalign.model.molecules import nucleotide_matrix
from pairalign.model.scheme import Scheme
from pairalign.sequences.batch import Collection
from pairalign.sequences.translation import FRAMES, six_frames
from pairalign.text.fields import either

# An alignment this strong is worth a warning if the default of one for each target leaves it out.
CLEAR_EVALUE = 1e-6


@dataclasses.dataclass(frozen=True)
class Views(Columnar):
    """The strands or frames of some queries, a query at a time."""

    query: Integers  # in its batch
    is_minus: Flags
    frame: Integers  # 0 if it is not translated
    letters: Spans

    def __len__(self) -> int:
        return len(self.query)


class Plan(NamedTuple):
    """A checked search. A side's genetic code is None if that side is not translated."""

    aligner: Aligner
    molecule: str
    statistics: Statistics | None
    limits: Limits
    strands: tuple[str, ...]
    seeding: Seeding | None
    query_code: int | None
    target_code: int | None
    correction: Correction | None
    per_target: int | None  # 0 for all; None for what the method gives by default
    circular: bool

    @property
    def can_have_copies(self) -> bool:
        """Whether a stretch of a target is aligned as it would be if the rest were not there."""
        scheme = solver_of(self.aligner).scheme
        return scheme.ends in (MODES["local"], MODES["infix"]) and scheme.band is None

    def lowest_score(
        self, database_size: float, query_length: int, target_length: int, evalue: float = math.inf
    ) -> float:
        """No lower score passes the limits, and `evalue`, in a target and a database this large.

        The same then holds for all larger ones.
        """
        limits = self.limits._replace(max_evalue=min(evalue, self.limits.max_evalue))
        # A local score of 0 is no alignment.
        lowest = max(limits.min_score, math.ulp(0) if self.aligner.mode == "local" else -math.inf)
        if not self.statistics:
            return lowest
        max_rate = limits.max_rate(database_size)
        return max(lowest, self.statistics.lowest_score(query_length, max_rate, target_length))

    def best_pairs(self) -> NDArray[np.float64]:
        """For each byte, the most that it can add to a score."""
        settings, scheme, *_ = solver_of(self.aligner)
        by_code = np.full(256, max(settings.match or 0, settings.mismatch or 0), np.float64)
        if settings.matrix is not None:
            by_code[: len(scheme.rows)] = settings.matrix.array.max(axis=1)
        return by_code.clip(0)[list(scheme.code_of)]

    def seeds(self, views: Views) -> Flags:
        """Whether a heuristic takes each view. A short or a degenerate one has too few words."""
        is_taken = views.letters.lengths >= (
            self.seeding.shortest_query if self.seeding else np.inf
        )
        if self.seeding and self.aligner.iupac:
            is_taken &= [
                not each.upper().translate(None, b"ACGTUX") for each in views.letters.each()
            ]
        return is_taken

    def database_size(self, residues: int) -> float:
        """What E-values multiply by. As in BLAST, a translated database counts its codons."""
        return residues if self.target_code is None else residues / 3

    def views(self, queries: Sequence[Named]) -> Views:
        """The strands or frames of each query that are scored."""
        given, count = collection_of(queries, "query"), len(queries)
        if self.query_code is None:
            given.check_letters(solver_of(self.aligner).scheme, "query")
            twice = Selection(given, np.repeat(np.arange(count), 2))
            frames, is_minus = np.zeros(2 * count, np.int64), np.tile([False, True], count)
            letters = either(is_minus, twice.reverse_complements().spans, twice.spans)
        else:
            frames = np.tile(FRAMES, count)
            six = self.translated(given, self.query_code, "query")
            is_minus, letters = frames < 0, Selection(six, np.arange(len(six))).spans
        views = Views(np.arange(len(frames)) * count // len(frames), is_minus, frames, letters)
        return views.take(np.where(is_minus, "-" in self.strands, "+" in self.strands))

    def translated(self, sequences: Collection, genetic_code: int, role: str) -> Collection:
        """The six frames of each sequence, with its letters checked before and after."""
        sequences.check_letters(_nucleotides(), role)
        frames = six_frames(sequences, genetic_code)
        if sequences.ids is not None:
            frames.ids = [name for name in sequences.ids for _ in FRAMES]
        frames.check_letters(solver_of(self.aligner).scheme, role)
        return frames


@functools.cache
def _nucleotides() -> Scheme:
    """A scheme that knows just the letters which can be translated."""
    known = nucleotide_matrix(1, -1)
    return solver_of(Aligner(matrix=Matrix(known.alphabet, known.array, name="translation"))).scheme

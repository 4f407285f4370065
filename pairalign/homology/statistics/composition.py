"""The part of an alignment's score that biased composition explains."""

import functools
from collections.abc import Callable
from typing import Any

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment, stretches_of
from pairalign.homology.statistics.background import AMINO_ACIDS, Background, background_for
from pairalign.homology.statistics.measures import Measures, measure
from pairalign.homology.statistics.odds import odds_tables
from pairalign.model.matrix import Matrix

_GRAIN = 1 / 64  # in nats: far above rounding errors, so that every back end gives the same

_Measure = Callable[[Alignment, bytes, bytes | memoryview], Measures]


def _protein_nats(score: float, length: int, measures: Measures) -> float:
    """The weights were fitted to domains of known structure; see docs/statistics.md."""
    ratio, surroundings, neighbourhood, repeats, helix = measures
    # Chance picks out stretches that are more biased than their surroundings. Relatives do not.
    mild = (0.03 + 3 * (1 - ratio)) * score - 0.6 * surroundings + 0.05 * helix
    # Relatives such as collagens are loose repeats from end to end, with under 3/4 nat a letter.
    # So repeats count in full only from 1 nat a letter, and otherwise up to a cap.
    strict_repeats = min(repeats, 4 * repeats - 3 * length)
    return max(min(mild, 8) + min(repeats / 2, 15), strict_repeats, neighbourhood - 5)


def _other_nats(score: float, length: int, measures: Measures) -> float:
    """For nucleotides, and for any alphabet of the user's."""
    ratio, _, neighbourhood, repeats, _ = measures
    skew = (1 - ratio) * score + min(repeats, 5)
    return max(skew, repeats, neighbourhood - 3)


class Correction:
    """Judges the alignments of an aligner that has statistics."""

    def __init__(self, aligner: Aligner, molecule: str) -> None:
        self._aligner, self._molecule = aligner, molecule
        background = background_for(aligner, molecule)
        is_protein = background.matrix.alphabet == AMINO_ACIDS
        self._nats, pseudocounts = (_protein_nats, 100) if is_protein else (_other_nats, 20)
        scoring = background, aligner.matrix, aligner.case_sensitive, pseudocounts
        self._lambda, self._measure = _prepare(*scoring, aligner.backend != "python")

    def bias(self, alignment: Alignment, query: bytes, target: bytes | memoryview) -> float:
        """From 0 to the score, in its units. The alignment's positions count along these two."""
        score, length = alignment.score, min(map(len, stretches_of(alignment)))
        nats = self._nats(self._lambda * score, length, self._measure(alignment, query, target))
        return float(min(max(round(nats / _GRAIN), 0) * _GRAIN / self._lambda, score))

    def __reduce__(self) -> tuple[Any, ...]:
        return Correction, (self._aligner, self._molecule)


@functools.lru_cache(maxsize=16)
def _prepare(
    background: Background,
    matrix: Matrix | None,
    case_sensitive: bool,
    pseudocounts: int,
    is_native: bool,
) -> tuple[float, _Measure]:
    tables = odds_tables(background, matrix, case_sensitive, pseudocounts)
    if not is_native:
        return tables.lambda_, functools.partial(measure, tables)
    from pairalign.engine import _native

    return tables.lambda_, _native.CompositionMeter(tables).measure

"""The part of an alignment's score that biased composition explains."""

import functools
from collections.abc import Callable
from typing import Any

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.homology.statistics.background import Background, background_for
from pairalign.homology.statistics.measures import FLANK, measure
from pairalign.homology.statistics.odds import odds_tables
from pairalign.model.matrix import Matrix

__all__ = ["FLANK", "Correction"]

# docs/statistics.md says how these were chosen. All but the first are in nats.
_PROTEIN_WEIGHT = 0.65
_MOST_ADDED_REPEATS = 5.0
_CHANCE_NEIGHBOURHOOD = 4.0
_GRAIN = 1 / 64  # far above rounding errors, so that every back end gives the same

_Measure = Callable[[Alignment, bytes, bytes | memoryview], tuple[float, float, float]]


class Correction:
    """Judges the alignments of an aligner that has statistics."""

    def __init__(self, aligner: Aligner, molecule: str) -> None:
        self._aligner, self._molecule = aligner, molecule
        scoring = background_for(aligner, molecule), aligner.matrix, aligner.case_sensitive
        self._lambda, self._measure = _prepare(*scoring, aligner.backend != "python")

    def bias(self, alignment: Alignment, query: bytes, target: bytes | memoryview) -> float:
        """From 0 to the score, in its units. The alignment's positions count along these two."""
        ratio, neighbourhood, repeats = self._measure(alignment, query, target)
        score, is_protein = alignment.score, self._molecule == "protein"
        skew = (_PROTEIN_WEIGHT if is_protein else 1) * (1 - ratio) * self._lambda * score
        nats = max(
            skew + min(repeats, _MOST_ADDED_REPEATS),
            neighbourhood - _CHANCE_NEIGHBOURHOOD,
            # Related proteins, such as collagens, may be repeats from end to end.
            0 if is_protein else repeats,
            0,
        )
        return float(min(round(nats / _GRAIN) * _GRAIN / self._lambda, score))

    def __reduce__(self) -> tuple[Any, ...]:
        return Correction, (self._aligner, self._molecule)


@functools.lru_cache(maxsize=16)
def _prepare(
    background: Background, matrix: Matrix | None, case_sensitive: bool, is_native: bool
) -> tuple[float, _Measure]:
    tables = odds_tables(background, matrix, case_sensitive)
    if not is_native:
        return tables.lambda_, functools.partial(measure, tables)
    from pairalign.engine import _native

    return tables.lambda_, _native.CompositionMeter(tables).measure

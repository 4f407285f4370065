"""The part of an alignment's score that biased composition explains."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Integers
from pairalign.arrays.spans import Spans
from pairalign.homology.statistics.background import AMINO_ACIDS, Background, background_for
from pairalign.homology.statistics.gumbel import Floats
from pairalign.homology.statistics.measures import measure
from pairalign.homology.statistics.odds import odds_tables
from pairalign.model.matrix import Matrix

_GRAIN = 1 / 64  # in nats: far above rounding errors, so that every back end gives the same

# For each alignment, a row of `Measures`.
_Measure = Callable[[AlignmentColumns, Spans, Spans], Floats]


def _protein_nats(score: Floats, length: Integers, measures: Floats) -> Any:
    """The weights were fitted to domains of known structure; see docs/statistics.md."""
    ratio, surroundings, neighbourhood, repeats, helix = measures.T
    # Chance picks out stretches that are more biased than their surroundings. Relatives do not.
    mild = (0.03 + 3 * (1 - ratio)) * score - 0.6 * surroundings + 0.05 * helix
    # Relatives such as collagens are loose repeats from end to end, with under 3/4 nat a letter.
    # So repeats count in full only from 1 nat a letter, and otherwise up to a cap.
    strict_repeats = np.minimum(repeats, 4 * repeats - 3 * length)
    capped = np.minimum(mild, 8) + np.minimum(repeats / 2, 15)
    return np.max([capped, strict_repeats, neighbourhood - 5], axis=0)


def _other_nats(score: Floats, length: Integers, measures: Floats) -> Any:
    """For nucleotides, and for any alphabet of the user's."""
    ratio, _, neighbourhood, repeats, _ = measures.T
    skew = (1 - ratio) * score + np.minimum(repeats, 5)
    return np.max([skew, repeats, neighbourhood - 3], axis=0)


class Correction:
    """The correction for biased composition, for an aligner that has statistics."""

    def __init__(self, aligner: Aligner, molecule: str) -> None:
        self._aligner, self._molecule = aligner, molecule
        background = background_for(aligner, molecule)
        is_protein = background.matrix.alphabet == AMINO_ACIDS
        self._nats, pseudocounts = (_protein_nats, 100) if is_protein else (_other_nats, 20)
        scoring = background, aligner.matrix, aligner.case_sensitive, pseudocounts
        self._lambda, self._measure = _prepare(*scoring, aligner.backend != "python")

    def biases(self, found: AlignmentColumns, queries: Spans, targets: Spans) -> Floats:
        """The part of each alignment's score that composition explains, from 0 to that score.

        Its positions count along the query and the target in its row.
        """
        lengths = found.query_end - found.query_start, found.target_end - found.target_start
        measures = self._measure(found, queries, targets)
        nats = self._nats(self._lambda * found.score, np.minimum(*lengths), measures)
        grains = np.maximum(np.rint(nats / _GRAIN), 0)
        biases: Floats = np.minimum(grains * _GRAIN / self._lambda, found.score)
        return biases

    def bias(self, alignment: Alignment, query: bytes, target: bytes) -> float:
        """The part of one alignment's score that composition explains."""
        query_span, target_span = (Spans.of([letters]) for letters in (query, target))
        return float(self.biases(AlignmentColumns.of_each([alignment]), query_span, target_span)[0])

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

"""The limits that decide which alignments are hits."""

import math
import numbers
from typing import Any, NamedTuple, Self

import numpy as np

from pairalign.arrays.columns import Flags, Integers
from pairalign.hit_columns import HitColumns
from pairalign.model.numbers import as_count, as_score


class Default(int):
    """A default, which can be told from the same number given by the user."""


DEFAULT_TOP, DEFAULT_MAX_EVALUE = Default(500), Default(10)


class Similarity(NamedTuple):
    """The lowest identity and coverages of a hit, as fractions."""

    identity: float = 0.0
    query_coverage: float = 0.0
    target_coverage: float = 0.0

    @classmethod
    def checked(cls, *given: float | None) -> Self:
        """From the user's three arguments, in the order of the fields."""
        names = (f"min_{field}" for field in cls._fields)
        return cls._make(map(_as_fraction, names, given))

    def passed_by(self, hits: HitColumns) -> Flags:
        """Whether each hit reaches all three limits."""
        passes: Flags = np.ones(len(hits), np.bool_)
        for name, limit in self._asdict().items():
            passes &= hits.column(name) >= limit
        return passes


class Limits(NamedTuple):
    """Which hits to report. A limit that was not given excludes nothing."""

    top: int | None
    max_evalue: float = math.inf
    min_score: float = -math.inf
    similarity: Similarity = Similarity()

    @classmethod
    def checked(
        cls,
        top: int | None,
        max_evalue: float | None,
        min_score: float | None = None,
        similarity: Similarity = Similarity(),  # noqa: B008 (a tuple)
    ) -> Self:
        """From the user's arguments. A `Default` stays one."""
        if max_evalue is not None and not isinstance(max_evalue, numbers.Real):
            raise TypeError(f"max_evalue must be a number or None, not {type(max_evalue).__name__}")
        if max_evalue is not None and not max_evalue >= 0:
            raise ValueError(f"max_evalue must be 0 or more, not {max_evalue}")
        if not isinstance(max_evalue, Default):
            max_evalue = math.inf if max_evalue is None else float(max_evalue)
        if not isinstance(top, Default | None):
            top = as_count("top", top, least=1)
        min_score = -math.inf if min_score is None else as_score("min_score", min_score)
        return cls(top, max_evalue, min_score, similarity)

    def max_evalue_per_residue(self, database_size: float) -> float:
        """The E-value limit, divided by the size of the database."""
        return self.max_evalue / database_size if database_size else math.inf


def min_spans(coverage: float, lengths: Integers, is_translated: bool) -> Integers:
    """The fewest aligned letters that give a sequence of each length this coverage.

    The lengths are those of the sequences as given. A translated one's span counts amino acids.
    """
    lengths = lengths.clip(1)
    # The product may be rounded either way. A hit's own quotient decides.
    spans = (coverage * lengths).astype(np.int64)
    spans += spans / lengths < coverage
    return (spans + 2) // 3 if is_translated else spans


def _as_fraction(name: str, value: Any) -> float:
    fraction = 0.0 if value is None else float(as_score(name, value))
    if not 0 <= fraction <= 1:
        hint = f": for {fraction:g}%, pass {fraction / 100:g}" if 1 < fraction <= 100 else ""
        raise ValueError(f"{name} must be a fraction from 0 to 1, not {value}{hint}")
    return fraction

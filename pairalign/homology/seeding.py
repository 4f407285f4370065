"""The settings of the two heuristic methods, BLAST and FASTA. See csrc/seeded/seeded.h."""

import functools
import math
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple, cast

from pairalign.aligner import Aligner, solver_of
from pairalign.model.alphabets import ALPHABETS, UNKNOWN
from pairalign.model.numbers import as_count, as_flag, as_score
from pairalign.model.scheme import Scheme

_SEED_LETTERS = {molecule: letters.encode() for molecule, letters in ALPHABETS.items()}
_LARGEST_MATRIX = 31
_LARGEST_SCORE = 1 << 16
_LARGEST_WINDOW = 10_000
_MAX_NEIGHBOURS = 2000  # that an average word may have

# Scores here suit BLOSUM62 and +2/-3. Other scoring scales them by its mean score for a match.
_USUAL_SELF_SCORE = {"protein": 5.8, "nucleotide": 2}
_SCORES = {
    "protein": {"ungapped_drop": 12, "gapped_drop": 64, "trigger": 37, "strong_score": 55},
    "nucleotide": {"ungapped_drop": 22, "gapped_drop": 110, "trigger": 28, "strong_score": 44},
}
_NEIGHBOUR_THRESHOLDS = {2: 8, 3: 12, 4: 16}
_FASTA = {
    "protein": {"diagonal_level": 40, "min_hsp_score": 36, "trigger": 56},
    "nucleotide": {"diagonal_level": 48, "min_hsp_score": 22, "trigger": 30},
}
_FASTA_WORD_GAIN, _FASTA_JOIN_COST, _FASTA_BAND = 24, 20, 16
# For each method and molecule: the default, the smallest and the largest.
_WORD_SIZES = {
    ("blast", "protein"): (3, 2, 4),
    ("blast", "nucleotide"): (11, 4, 32),
    ("fasta", "protein"): (2, 1, 6),
    ("fasta", "nucleotide"): (6, 3, 16),
}


class Seeding(NamedTuple):
    """The fields of `pa_seeding` in csrc/seeded/seeded.h, with scores in the scheme's units."""

    fasta: bool
    seed_letters: bytes
    word_size: int
    mask: bool
    trigger: int
    self_score: float
    ungapped_drop: int
    neighbours: bool = False
    threshold: int = 0
    window: int = 0
    gapped_drop: int = 0
    strong_score: int = 0
    word_gain: int = 0
    diagonal_level: int = 0
    min_hsp_score: int = 0
    join_cost: int = 0
    band: int = 0
    every_hsp: bool = False
    copies_in_query: bool = False  # whether the alignments of a pair may share target letters

    @property
    def shortest_query(self) -> int:
        """The length below which a query could not seed even against itself."""
        return self.word_size * (2 if self.window else 1) + (6 if self.fasta else 0)

    def trigger_for(self, query_length: int) -> int:
        """The score that earns a gapped alignment. A short query gets a lower one."""
        return min(self.trigger, math.ceil(self.self_score * query_length / 2))


def check_seeding(
    method: str, aligner: Aligner, molecule: str, given: Mapping[str, Any]
) -> Seeding | None:
    """The settings of "blast" or "fasta", or else None. `given` has the user's keywords."""
    given = {name: value for name, value in given.items() if value is not None}
    unused = (
        set(given) - {"word_size", "ungapped_drop", "mask"} if method == "fasta" else set(given)
    )
    if method == "blast":
        unused &= {"threshold"} if molecule == "nucleotide" else set()
    if unused:
        raise ValueError(
            f"{min(unused)} does not apply to a {molecule} search with method {method!r}"
        )
    if method == "exact":
        return None
    _check_scoring(method, aligner, molecule)
    scheme, letters = solver_of(aligner).scheme, _SEED_LETTERS[molecule]
    unit = relative_unit(scheme, molecule)
    if unit <= 0:
        raise ValueError(f"method {method!r} needs equal letters to score above zero")
    if method == "fast":
        return None
    self_score = _self_score(scheme, molecule)
    scores = {name: round(score * unit) for name, score in _SCORES[molecule].items()}
    default_size, smallest, largest = _WORD_SIZES[method, molecule]
    size = as_count("word_size", given.get("word_size", default_size))
    if not smallest <= size <= largest:
        raise ValueError(f"word_size must be from {smallest} to {largest} here, not {size}")
    if method == "blast" and molecule == "protein":
        scores["threshold"] = round(_NEIGHBOUR_THRESHOLDS[size] * unit)
    for name in given.keys() & {"threshold", "ungapped_drop", "gapped_drop"}:
        scores[name] = round(as_score(name, given[name]) * scheme.scale)
        if not 0 < scores[name] <= 1000 * self_score:
            raise ValueError(
                f"{name} must be above 0 and at most {1000 * self_score / scheme.scale:g}"
            )
    mask = as_flag("mask", given.get("mask", method == "blast"))
    seeding = functools.partial(Seeding, method == "fasta", letters, size, mask)

    if method == "fasta":
        steps = _FASTA[molecule]
        return seeding(
            trigger=round(steps["trigger"] * unit),
            self_score=self_score,
            ungapped_drop=scores["ungapped_drop"],
            word_gain=_FASTA_WORD_GAIN,
            # A longer word than the default is rare enough to count by itself.
            diagonal_level=steps["diagonal_level"] if size <= default_size else 0,
            min_hsp_score=round(steps["min_hsp_score"] * unit),
            join_cost=round(_FASTA_JOIN_COST * unit),
            band=_FASTA_BAND,
        )
    window = as_count("window", given.get("window", 60 if molecule == "protein" else 0))
    if window and not size <= window <= _LARGEST_WINDOW:
        raise ValueError(f"window must be 0 for single hits, or from {size} to {_LARGEST_WINDOW}")
    if molecule == "protein":
        _check_neighbourhood(aligner, size, scores["threshold"])
    return seeding(
        self_score=self_score,
        neighbours=molecule == "protein",
        window=window,
        **cast(Any, scores),
    )


def relative_unit(scheme: Scheme, molecule: str) -> float:
    """What a score of 1 under BLOSUM62 or +2/-3 is worth in a scheme's units."""
    return _self_score(scheme, molecule) / _USUAL_SELF_SCORE[molecule]


def _self_score(scheme: Scheme, molecule: str) -> float:
    codes = _SEED_LETTERS[molecule].translate(scheme.code_of)
    return sum(scheme.substitution(code, code) for code in codes) / len(codes)


def _check_scoring(method: str, aligner: Aligner, molecule: str) -> None:
    scheme = solver_of(aligner).scheme
    sizes = [abs(score) for row in scheme.rows for score in row]
    needs = {
        "local mode and no band": aligner.mode == "local" and aligner.band is None,
        "linear or affine gap costs": aligner.gap_function is None,
        "letters of either case to be the same": not aligner.case_sensitive,
        f"a matrix of at most {_LARGEST_MATRIX} letters": 0 < len(scheme.rows) <= _LARGEST_MATRIX,
        f"a matrix with the usual {molecule} letters": UNKNOWN
        not in _SEED_LETTERS[molecule].translate(scheme.code_of),
        "small whole or decimal scores": scheme.whole
        and max([*sizes, scheme.gap_open, scheme.gap_extend]) <= _LARGEST_SCORE,
    }
    for need, is_met in needs.items():
        if not is_met:
            raise ValueError(f"method {method!r} needs {need}; method 'exact' does not")


def _check_neighbourhood(aligner: Aligner, word_size: int, threshold: int) -> None:
    """Refuse a threshold that gives so many neighbours that the index would fill the memory."""
    codes = _SEED_LETTERS["protein"].translate(solver_of(aligner).scheme.code_of)
    pairs = Counter(solver_of(aligner).scheme.substitution(a, b) for a in codes for b in codes)
    words: Counter[float] = Counter({0: 1})
    for _ in range(word_size):
        longer: Counter[float] = Counter()
        for score, count in words.most_common(2000):
            for step, more in pairs.items():
                longer[score + step] += count * more
        words = longer
    mean = sum(count for score, count in words.items() if score >= threshold) / 20**word_size
    if mean > _MAX_NEIGHBOURS:
        raise ValueError(
            f"threshold is too low: a word would have {mean:,.0f} neighbours; raise it"
        )

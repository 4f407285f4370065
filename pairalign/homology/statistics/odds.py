"""A scoring scheme as odds: how much likelier a pair of letters is in relatives than by chance."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.homology.statistics.background import Background
from pairalign.homology.statistics.gumbel import Floats
from pairalign.homology.statistics.ungapped import solve_ungapped
from pairalign.model.alphabets import UNKNOWN, identity_codes, matrix_codes
from pairalign.model.matrix import Matrix

_UNIT = 4096  # odds are whole multiples of its inverse, so that their sums are exact
_HIGHEST_LEVEL = 30.0  # only a letter outside the background can score so much


class OddsTables(NamedTuple):
    """Code 0 scores 0 against all. It stands for what lies beyond a sequence's ends."""

    lambda_: float  # of the background, without gaps
    pseudocounts: int  # of background, in the composition of an aligned stretch
    code_of: bytes
    is_counted: NDArray[np.bool_]  # whether a code is part of a composition
    background: Floats  # each code's share of a random sequence
    levels: Floats  # the distinct scores, times lambda
    level_of: NDArray[np.int32]  # a row for each query code
    odds: Floats  # exp(level) likewise, and then its transpose
    whole_odds: NDArray[np.int32]


def odds_tables(
    background: Background, matrix: Matrix | None, case_sensitive: bool, pseudocounts: int
) -> OddsTables:
    """The odds of every letter that is scored. Without a matrix, that is all of ASCII."""
    scores: NDArray[Any]
    if matrix is None:
        codes = identity_codes(case_sensitive)[:128].ljust(256, bytes([UNKNOWN]))
        match, mismatch = background.matrix.array[0, :2]
        scores = np.where(np.eye(max(codes[:128]) + 1, dtype=bool), float(match), float(mismatch))
    else:
        codes, scores = matrix_codes(matrix.alphabet, case_sensitive), matrix.array
    code_of = bytes(min(code, len(scores)) + 1 for code in codes)
    lambda_ = solve_ungapped(background).lambda_
    # One more code scores 0, for letters that have no score. The C core reads codes in fours.
    padding = 1, 1 + -(len(scores) + 2) % 4
    nats = np.pad(np.minimum(lambda_ * scores, _HIGHEST_LEVEL), padding)
    common = list(background.matrix.alphabet.encode().translate(code_of))
    levels, level_of = np.unique(nats, return_inverse=True)
    with np.errstate(under="ignore"):
        whole_odds = np.clip(np.round(np.exp([nats, nats.T]) * _UNIT), 1, _UNIT**2)
    # X, N and stops hold no information, so they must not thin out the letters that do.
    is_counted = nats.diagonal() >= min(nats.diagonal()[common])
    return OddsTables(
        lambda_,
        pseudocounts,
        code_of,
        is_counted & nats.any(axis=1),
        np.bincount(common, background.frequencies, len(nats)).astype(np.float64),
        levels,
        level_of.reshape(nats.shape).astype(np.int32),
        whole_odds / _UNIT,
        whole_odds.astype(np.int32),
    )

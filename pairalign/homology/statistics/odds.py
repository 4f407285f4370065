"""A scoring scheme as odds: how much likelier a pair of letters is in relatives than by chance."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.homology.statistics.background import Background
from pairalign.homology.statistics.gumbel import Floats
from pairalign.homology.statistics.ungapped import solve_ungapped
from pairalign.model.alphabets import UNKNOWN, identity_codes, matrix_codes
from pairalign.model.matrix import Matrix

_GRAIN = 2.0**-16  # odds are multiples of this, so that their sums are exact in any order
_HIGHEST_LEVEL = 30.0  # only a letter outside the background can score so much


class OddsTables(NamedTuple):
    """Code 0 scores 0 against all. It stands for what lies beyond a sequence's ends."""

    lambda_: float  # of the background, without gaps
    code_of: bytes
    background: Floats  # each code's share of a random sequence
    levels: Floats  # the distinct scores, times lambda
    level_of: NDArray[np.int32]  # a row for each query code
    by_query: Floats  # exp(level), likewise
    by_target: Floats  # its transpose


def odds_tables(background: Background, matrix: Matrix | None, case_sensitive: bool) -> OddsTables:
    """The odds of every letter that is scored. Without a matrix, that is all of ASCII."""
    scores: NDArray[Any]
    if matrix is None:
        codes = identity_codes(case_sensitive)[:128].ljust(256, bytes([UNKNOWN]))
        match, mismatch = background.matrix.array[0, :2]
        scores = np.where(np.eye(max(codes[:128]) + 1, dtype=bool), float(match), float(mismatch))
    else:
        codes, scores = matrix_codes(matrix.alphabet, case_sensitive), matrix.array
    code_of = bytes(0 if code == UNKNOWN else code + 1 for code in codes)
    lambda_ = solve_ungapped(background).lambda_
    nats = np.pad(np.minimum(lambda_ * scores, _HIGHEST_LEVEL), (1, 0))
    levels, level_of = np.unique(nats, return_inverse=True)
    with np.errstate(under="ignore"):
        odds = np.clip(np.round(np.exp(nats) / _GRAIN) * _GRAIN, _GRAIN, 1 / _GRAIN)
    common = list(background.matrix.alphabet.encode().translate(code_of))
    shares = np.bincount(common, background.frequencies, len(nats)).astype(np.float64)
    indices = level_of.reshape(nats.shape).astype(np.int32)
    return OddsTables(lambda_, code_of, shares, levels, indices, odds, odds.T.copy())

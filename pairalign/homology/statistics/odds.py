"""A scoring scheme as odds: how much likelier a pair of letters is in relatives than by chance."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.homology.statistics.background import Background
from pairalign.homology.statistics.gumbel import Floats
from pairalign.homology.statistics.ungapped import solve_ungapped
from pairalign.model.alphabets import UNKNOWN, identity_codes, matrix_codes
from pairalign.model.matrix import Matrix

_ODDS_SCALE = 4096  # Odds are rounded to multiples of 1 / this, so that their sums are exact.
_MAX_NATS = 30.0  # Only a letter outside the background can score this much.


class OddsTables(NamedTuple):
    """A scoring scheme as tables of odds, indexed by letter codes.

    Code 0 stands for the positions beyond a sequence's ends, and scores 0 against every code.
    """

    lambda_: float  # the ungapped lambda of the background
    pseudocounts: int  # background letters added to the composition of an aligned stretch
    code_of: bytes
    is_counted: NDArray[np.bool_]  # whether a code is part of a composition
    background: Floats  # each code's share of a random sequence
    levels: Floats  # the distinct scores, times lambda
    level_of: NDArray[np.int32]  # the index into `levels`, by query code and target code
    odds: Floats  # exp(level) by query code and target code, and then its transpose
    whole_odds: NDArray[np.int32]  # `odds` times _ODDS_SCALE


def odds_tables(
    background: Background, matrix: Matrix | None, case_sensitive: bool, pseudocounts: int
) -> OddsTables:
    """Tabulate the odds of every letter that is scored. Without a matrix, that is all of ASCII."""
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
    nats = np.pad(np.minimum(lambda_ * scores, _MAX_NATS), padding)
    common = list(background.matrix.alphabet.encode().translate(code_of))
    levels, level_of = np.unique(nats, return_inverse=True)
    with np.errstate(under="ignore"):
        whole_odds = np.clip(np.round(np.exp([nats, nats.T]) * _ODDS_SCALE), 1, _ODDS_SCALE**2)
    # X, N and stops carry no information, so they must not dilute the composition.
    is_counted = nats.diagonal() >= min(nats.diagonal()[common])
    return OddsTables(
        lambda_=lambda_,
        pseudocounts=pseudocounts,
        code_of=code_of,
        is_counted=is_counted & nats.any(axis=1),
        background=np.bincount(common, background.frequencies, len(nats)).astype(np.float64),
        levels=levels,
        level_of=level_of.reshape(nats.shape).astype(np.int32),
        odds=whole_odds / _ODDS_SCALE,
        whole_odds=whole_odds.astype(np.int32),
    )

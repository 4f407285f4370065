"""Measures of an alignment's composition: the twin of csrc/statistics/composition.c."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import RawAlignment
from pairalign.homology.statistics.gumbel import Floats
from pairalign.homology.statistics.odds import OddsTables
from pairalign.text.cigar import columns_of

FLANK = 100  # no letter further than this from the alignment is read

_SURROUNDING_PSEUDOCOUNTS = 20
_NEIGHBOURS = 40  # on either side
_HIGHEST_RATIO = 1.5
_PERIODS = 8
_ENTER, _LEAVE, _SWITCH = 0.01, 0.02, 0.02  # a repeat's chances at each pair

# The lambda ratio; then in nats the surroundings, the neighbourhood, the repeats and the helix.
Measures = tuple[float, float, float, float, float]

_Pairs = list[tuple[int, int]]


def measure(tables: OddsTables, found: AlignmentColumns, queries: Spans, targets: Spans) -> Floats:
    """A row of `Measures` for each alignment, whose positions count along its own sequences."""
    each = map(_measure, itertools.repeat(tables), found.raws(), _views(queries), _views(targets))
    return np.array(list(each), np.float64).reshape(-1, 5)


def _views(spans: Spans) -> Iterator[memoryview]:
    """Without a copy, as a target may be a chromosome."""
    return map(memoryview(spans.letters).__getitem__, map(slice, spans.starts, spans.ends))


def _measure(
    tables: OddsTables, raw: RawAlignment, query: memoryview, target: memoryview
) -> Measures:
    _, top, bottom, left, right, cigar, _ = raw
    q, t = _codes(tables, query, top, bottom), _codes(tables, target, left, right)
    pairs, odds = list(_pairs(cigar)), tables.odds[0]
    stretches = (_shares(tables, codes[FLANK:-FLANK], tables.pseudocounts) for codes in (q, t))
    return (
        _lambda_ratio(tables, *stretches),
        _surroundings(tables, q, t, pairs),
        _neighbourhood(odds, q, t, pairs),
        _repeats(odds, q, t, pairs),
        _helix(odds, q, t, pairs),
    )


def _codes(tables: OddsTables, letters: memoryview, start: int, end: int) -> list[int]:
    """A stretch and its flanks."""
    if end > len(letters):
        raise ValueError("the alignment does not lie within these sequences")
    known = bytes(letters[max(start - FLANK, 0) : end + FLANK]).translate(tables.code_of)
    return list((bytes(max(FLANK - start, 0)) + known).ljust(end - start + 2 * FLANK, b"\0"))


def _pairs(cigar: str) -> Iterator[tuple[int, int]]:
    i = j = FLANK
    for column in columns_of(cigar):
        if column in "=X":
            yield i, j
        i, j = i + (column != "D"), j + (column != "I")


def _shares(tables: OddsTables, codes: list[int], pseudocounts: int) -> Floats:
    """The composition, drawn towards the background because a few letters say little."""
    counts = np.bincount(np.array(codes, np.intp), minlength=len(tables.background))
    weights: Floats = counts * tables.is_counted + pseudocounts * tables.background
    return weights / float(weights.sum())


def _lambda_ratio(tables: OddsTables, query_shares: Floats, target_shares: Floats) -> float:
    """Lambda for these compositions over the background's; 0 if random pairs gain on average."""
    chances = np.bincount(tables.level_of.ravel(), np.outer(query_shares, target_shares).ravel())
    if chances @ tables.levels >= 0:
        return 0.0
    # The logarithm of the mean odds is convex, so Newton's steps fall steadily to its root.
    ratio = _HIGHEST_RATIO
    for _ in range(60):
        with np.errstate(under="ignore"):
            terms = chances * np.exp(ratio * tables.levels)
            mean, slope = float(terms.sum()), float(terms @ tables.levels)
        if mean <= 1 + 1e-13:
            break
        ratio -= math.log(mean) * mean / slope
    return ratio


def _surroundings(tables: OddsTables, q: list[int], t: list[int], pairs: _Pairs) -> float:
    """What the pairs would score by the composition of the stretches and their flanks."""
    query_shares, target_shares = (_shares(tables, c, _SURROUNDING_PSEUDOCOUNTS) for c in (q, t))
    return len(pairs) * math.log(query_shares @ tables.odds[0] @ target_shares)


def _neighbourhood(odds: Floats, q: list[int], t: list[int], pairs: _Pairs) -> float:
    """What the pairs would score if either letter were swapped for any of its neighbours."""

    def mean(partner_odds: Floats, codes: list[int], at: int) -> float:
        around = codes[at - _NEIGHBOURS : at] + codes[at + 1 : at + _NEIGHBOURS + 1]
        return float(partner_odds[[code for code in around if code] or [0]].mean())

    return sum(math.log((mean(odds[:, t[j]], q, i) + mean(odds[q[i]], t, j)) / 2) for i, j in pairs)


def _repeats(odds: Floats, q: list[int], t: list[int], pairs: _Pairs) -> float:
    """What the diagonals beside the alignment score, which is much only in a tandem repeat.

    This is the forward algorithm of a hidden Markov model. Its plain state has odds of 1. Each
    other state pairs a letter with the one that comes a fixed period before its partner.
    """
    nats, plain, states = 0.0, 1.0, np.zeros(2 * _PERIODS)
    for i, j in pairs:
        beside = np.append(odds[q[i], t[j - _PERIODS : j]], odds[q[i - _PERIODS : i], t[j]])
        repeating = states.sum()
        arriving = (plain * _ENTER + repeating * _SWITCH) / len(states)
        plain = plain * (1 - _ENTER) + repeating * _LEAVE
        states = (states * (1 - _LEAVE - _SWITCH) + arriving) * beside
        total = plain + states.sum()
        nats, plain, states = nats + math.log(total), plain / total, states / total
    return nats


def _helix(odds: Floats, q: list[int], t: list[int], pairs: _Pairs) -> float:
    """What the alignment scores when moved by a helix's turns, above what it does in between.

    Letters 4 and 7 apart lie on the same face of a helix, so any two helices look a little alike.
    """

    def moved(by: int) -> float:
        return sum(math.log(odds[q[i], t[j - by]] * odds[q[i - by], t[j]]) for i, j in pairs) / 2

    return moved(4) + moved(7) - moved(1) - moved(2)

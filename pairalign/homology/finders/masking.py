"""Low-complexity masking: which of the queries' words may seed."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans
from pairalign.model.alphabets import ALPHABETS

_MAX_REPEATS = 32  # of one word in one segment of a query; this bounds the hits of a tandem repeat
# A segment is so short that few words occur that often by chance, and that it stays in the cache.
_LETTERS_PER_WORD, _SHORTEST_SEGMENT, _LONGEST_SEGMENT = 4, 1 << 12, 1 << 16
_MARGIN = 64  # letters around a segment, which hold any word or window that overlaps it

_PROTEIN_WINDOW, _MAX_ENTROPY = 12, 1.4  # SEG's test; its own 2.2 bits would lose more hits
# DUST's test counts pairs of equal triplets in a window. Random DNA has about 4, and (ACGT)n 60.
_BASE_WINDOW, _MAX_TRIPLET_PAIRS = 24, 59


def seeding_words(queries: Spans, word_size: int, molecule: str, mask: bool) -> bytes:
    """For each letter of queries that are `packed`, whether the word that starts there may seed."""
    words = len(ALPHABETS[molecule]) ** word_size
    step = min(max(_LETTERS_PER_WORD * words, _SHORTEST_SEGMENT), _LONGEST_SEGMENT)
    flags = []
    for is_long, run in itertools.groupby(queries.each(), lambda query: len(query) > step):
        if not is_long:
            flags.append(_seeding_words(Spans.of(list(run)), word_size, molecule, mask))
            continue
        for query, start in ((each, at) for each in run for at in range(0, len(each), step)):
            before = min(start, _MARGIN)
            segment = Spans.of([query[start - before : start + step + _MARGIN]])
            flags.append(_seeding_words(segment, word_size, molecule, mask)[before : before + step])
    return b"".join(flags)


def _seeding_words(queries: Spans, word_size: int, molecule: str, mask: bool) -> bytes:
    joined = queries.letters.upper()
    letters = np.frombuffer(
        joined if molecule == "protein" else joined.replace(b"U", b"T"), np.uint8
    )
    owners = np.repeat(np.arange(len(queries.starts)), queries.lengths)
    allowed = np.zeros(len(letters), bool)
    starts = _within_one(owners, word_size)
    allowed[: len(starts)] = starts & _is_early_repeat(letters, owners, word_size)
    if mask:
        is_low_complexity = (
            _seg_windows(letters) if molecule == "protein" else _dust_windows(letters)
        )
        width = _PROTEIN_WINDOW if molecule == "protein" else _BASE_WINDOW + 2
        is_low_complexity &= _within_one(owners, width)
        is_masked = _sums(np.pad(is_low_complexity, width - 1), width)[: len(letters)] > 0
        if is_low_complexity.any():
            allowed[: len(starts)] &= _sums(is_masked, word_size) == 0
    return allowed.tobytes()


def masked_shares(queries: Spans, word_size: int, molecule: str) -> list[float]:
    """The share of each query's words that only the mask keeps from seeding."""
    unmasked, masked = (
        np.add.reduceat(np.frombuffer(flags, np.uint8), queries.starts, dtype=np.int64)
        for flags in (seeding_words(queries, word_size, molecule, mask) for mask in (False, True))
    )
    shares: list[float] = ((unmasked - masked) / np.maximum(unmasked, 1)).tolist()
    return shares


def _sums(values: NDArray[Any], width: int) -> NDArray[Any]:
    """The sum of each window."""
    totals = np.concatenate([[0], np.cumsum(values, dtype=np.int32)])
    sums: NDArray[Any] = totals[width:] - totals[:-width]
    return sums


def _within_one(owners: NDArray[Any], width: int) -> NDArray[Any]:
    """Whether each window lies in one query."""
    last = owners[width - 1 :]
    same: NDArray[Any] = last == owners[: len(last)]
    return same


def _is_early_repeat(letters: NDArray[Any], owners: NDArray[Any], word_size: int) -> NDArray[Any]:
    """Whether each word is among the first _MAX_REPEATS of its kind in its query."""
    count = max(len(letters) - word_size + 1, 0)
    words = np.zeros(count, np.uint64)
    for offset in range(word_size):  # a long word overflows, which makes it a hash
        words = words * np.uint64(131) + letters[offset : offset + count]
    is_early = np.ones(count, bool)
    ranked = np.sort(words)  # much quicker than argsort, which most queries never need
    if not (ranked[_MAX_REPEATS:] == ranked[:-_MAX_REPEATS]).any():
        return is_early
    order = np.argsort(words, kind="stable")
    words, owners = words[order], owners[order]
    is_late = (words[_MAX_REPEATS:] == words[:-_MAX_REPEATS]) & (
        owners[_MAX_REPEATS:] == owners[:-_MAX_REPEATS]
    )
    is_early[order[_MAX_REPEATS:][is_late]] = False
    return is_early


def _seg_windows(letters: NDArray[Any]) -> NDArray[Any]:
    """Whether each window of a protein has low entropy."""
    shares = np.arange(1, _PROTEIN_WINDOW + 1) / _PROTEIN_WINDOW
    bits_of_count = np.concatenate([[0], -shares * np.log2(shares)])
    entropy = np.zeros(max(len(letters) - _PROTEIN_WINDOW + 1, 0))
    for letter in np.flatnonzero(np.bincount(letters)):
        entropy += bits_of_count[_sums(letters == letter, _PROTEIN_WINDOW)]
    return entropy <= _MAX_ENTROPY


def _dust_windows(letters: NDArray[Any]) -> NDArray[Any]:
    """Whether each window of bases has many pairs of equal triplets, by a running count."""
    count = max(len(letters) - 2, 0)
    entering, leaving = np.zeros(count, np.int8), np.zeros(count, np.int8)
    for lag in range(1, min(_BASE_WINDOW, count)):
        same = letters[lag:] == letters[:-lag]
        pairs = (same[:-2] & same[1:-1] & same[2:]).view(np.int8)
        entering[lag:] += pairs
        leaving[:-lag] += pairs
    entering[_BASE_WINDOW:] -= leaving[:-_BASE_WINDOW]
    return np.cumsum(entering, dtype=np.int32)[_BASE_WINDOW - 1 :] > _MAX_TRIPLET_PAIRS

"""Which of the queries' words may seed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.sequences.batch import Collection

MOST_REPEATS = 32  # of one word in one query; this bounds the hits of a tandem repeat

_PROTEIN_WINDOW, _LEAST_ENTROPY = 12, 1.4  # SEG's test; its own 2.2 bits would lose more hits
# DUST's test counts pairs of equal triplets in a window. Random DNA has about 4, and (ACGT)n 60.
_BASE_WINDOW, _MOST_TRIPLET_PAIRS = 24, 59


def seeding_words(queries: Collection, word_size: int, molecule: str, mask: bool) -> bytes:
    """A flag for each of the joined letters: whether the word that starts there may seed."""
    assert isinstance(queries.members, bytes)
    joined = queries.members.upper()
    letters = np.frombuffer(
        joined if molecule == "protein" else joined.replace(b"U", b"T"), np.uint8
    )
    owners = np.repeat(np.arange(len(queries)), queries.lengths)
    allowed = np.zeros(len(letters), bool)
    starts = _within_one(owners, word_size)
    allowed[: len(starts)] = starts & _is_early_repeat(letters, owners, word_size)
    if mask:
        is_simple = _simple_proteins(letters) if molecule == "protein" else _simple_bases(letters)
        width = _PROTEIN_WINDOW if molecule == "protein" else _BASE_WINDOW + 2
        is_simple &= _within_one(owners, width)
        is_masked = _sums(np.pad(is_simple, width - 1), width)[: len(letters)] > 0
        if is_simple.any():
            allowed[: len(starts)] &= _sums(is_masked, word_size) == 0
    return allowed.tobytes()


def masked_shares(queries: Collection, word_size: int, molecule: str) -> list[float]:
    """The share of each query's words that only the mask keeps from seeding."""
    unmasked, masked = (
        np.add.reduceat(np.frombuffer(flags, np.uint8), queries.offsets[:-1], dtype=np.int64)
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
    """Whether each word is among the first MOST_REPEATS of its kind in its query."""
    count = max(len(letters) - word_size + 1, 0)
    words = np.zeros(count, np.uint64)
    for offset in range(word_size):  # a long word overflows, which makes it a hash
        words = words * np.uint64(131) + letters[offset : offset + count]
    is_early = np.ones(count, bool)
    ranked = np.sort(words)  # much quicker than argsort, which most queries never need
    if not (ranked[MOST_REPEATS:] == ranked[:-MOST_REPEATS]).any():
        return is_early
    order = np.argsort(words, kind="stable")
    words, owners = words[order], owners[order]
    is_late = (words[MOST_REPEATS:] == words[:-MOST_REPEATS]) & (
        owners[MOST_REPEATS:] == owners[:-MOST_REPEATS]
    )
    is_early[order[MOST_REPEATS:][is_late]] = False
    return is_early


def _simple_proteins(letters: NDArray[Any]) -> NDArray[Any]:
    shares = np.arange(1, _PROTEIN_WINDOW + 1) / _PROTEIN_WINDOW
    bits_of_count = np.concatenate([[0], -shares * np.log2(shares)])
    entropy = np.zeros(max(len(letters) - _PROTEIN_WINDOW + 1, 0))
    for letter in np.flatnonzero(np.bincount(letters)):
        entropy += bits_of_count[_sums(letters == letter, _PROTEIN_WINDOW)]
    return entropy <= _LEAST_ENTROPY


def _simple_bases(letters: NDArray[Any]) -> NDArray[Any]:
    """Counts the pairs of equal triplets in each window, as they enter and leave it."""
    count = max(len(letters) - 2, 0)
    entering, leaving = np.zeros(count, np.int8), np.zeros(count, np.int8)
    for lag in range(1, min(_BASE_WINDOW, count)):
        same = letters[lag:] == letters[:-lag]
        pairs = (same[:-2] & same[1:-1] & same[2:]).view(np.int8)
        entering[lag:] += pairs
        leaving[:-lag] += pairs
    entering[_BASE_WINDOW:] -= leaving[:-_BASE_WINDOW]
    return np.cumsum(entering, dtype=np.int32)[_BASE_WINDOW - 1 :] > _MOST_TRIPLET_PAIRS

"""The words (k-mers) that two sequences share, binned into the pixels of a dot plot."""

import math

import numpy as np
from numpy.typing import NDArray

from pairalign.explore.codes import Codes

_MAX_PIXELS_PER_SIDE = 500
_MAX_CHANCE_DOTS = 2000
_MAX_DEFAULT_WORD = 24


def match_probability(query: Codes, target: Codes) -> float:
    """The probability that a random query letter equals a random target letter."""
    symbols = max(query.max(), target.max()) + 1
    equal = int(np.bincount(query, minlength=symbols) @ np.bincount(target, minlength=symbols))
    return equal / (len(query) * len(target))


def choose_word(query: Codes, target: Codes) -> int:
    """The shortest word length that leaves the plot nearly free of chance matches."""
    cells, chance = len(query) * len(target), match_probability(query, target)
    allowed = min(max(4 * math.sqrt(cells), 100), _MAX_CHANCE_DOTS)
    longest = min(_MAX_DEFAULT_WORD, len(query), len(target))
    # A word of k letters is expected to match by chance in cells * chance**k places.
    return next((k for k in range(1, longest) if cells * chance**k <= allowed), longest)


def shared_words(query: Codes, target: Codes, word: int) -> NDArray[np.bool_]:
    """For each pixel, whether the middle of a shared word lies in it. Rows follow the query."""
    height, width = min(len(query), _MAX_PIXELS_PER_SIDE), min(len(target), _MAX_PIXELS_PER_SIDE)
    dots = np.zeros((height, width), bool)
    if word > min(len(query), len(target)):
        return dots
    numbers = _word_ids(np.concatenate([query, target]), word)
    query_words, target_words = numbers[: len(query) - word + 1], numbers[len(query) :]
    rows = _pixels(len(query), word, height)
    # Each word is listed once per pixel column, which bounds the work for repetitive sequences.
    listed = np.unique(target_words * width + _pixels(len(target), word, width))
    columns = listed % width
    starts = np.searchsorted(listed // width, np.arange(numbers.max() + 2))
    for row, words in enumerate(np.split(query_words, np.searchsorted(rows, range(1, height)))):
        words = np.unique(words)
        counts = starts[words + 1] - starts[words]
        offsets = np.repeat(starts[words] - counts.cumsum() + counts, counts)
        dots[row, columns[offsets + np.arange(len(offsets))]] = True
    return dots


def _pixels(length: int, word: int, pixels: int) -> NDArray[np.int64]:
    """The pixel that holds the middle of each word."""
    return (2 * np.arange(length - word + 1, dtype=np.int64) + word) * pixels // (2 * length)


def _word_ids(letters: Codes, word: int) -> NDArray[np.int64]:
    """An integer for the word at each position, such that equal words get equal integers.

    This is prefix doubling: each round joins two shorter words, and up to doubles the length.
    """
    numbers, length = letters.astype(np.int64), 1
    while length < word:
        shift = min(length, word - length)
        joined = numbers[:-shift] * (numbers.max() + 1) + numbers[shift:]
        numbers, length = np.unique(joined, return_inverse=True)[1], length + shift
    return numbers

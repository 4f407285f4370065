"""The words that two sequences share, gathered into the pixels of a dot plot."""

import math

import numpy as np
from numpy.typing import NDArray

from pairalign.explore.codes import Codes

_PIXELS = 500  # a side, at most
_MOST_CHANCE_DOTS = 2000
_LONGEST_CHOSEN_WORD = 24


def choose_word(query: Codes, target: Codes) -> int:
    """The shortest word that leaves the plot nearly free of chance matches."""
    cells = len(query) * len(target)
    symbols = max(query.max(), target.max()) + 1
    equal = int(np.bincount(query, minlength=symbols) @ np.bincount(target, minlength=symbols))
    allowed = min(max(4 * math.sqrt(cells), 100), _MOST_CHANCE_DOTS)
    longest = min(_LONGEST_CHOSEN_WORD, len(query), len(target))
    # Two letters are equal by chance with probability equal / cells, and k pairs with its power.
    return next((k for k in range(1, longest) if cells * (equal / cells) ** k <= allowed), longest)


def shared_words(query: Codes, target: Codes, word: int) -> NDArray[np.bool_]:
    """For each pixel, whether the middle of a shared word lies in it. Rows follow the query."""
    height, width = min(len(query), _PIXELS), min(len(target), _PIXELS)
    dots = np.zeros((height, width), bool)
    if word > min(len(query), len(target)):
        return dots
    numbers = _number_words(np.concatenate([query, target]), word)
    query_words, target_words = numbers[: len(query) - word + 1], numbers[len(query) :]
    rows = _pixels(len(query), word, height)
    # Listing each word once a column bounds the work, however repetitive the sequences are.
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
    """Where the middle of each word falls."""
    return (2 * np.arange(length - word + 1, dtype=np.int64) + word) * pixels // (2 * length)


def _number_words(letters: Codes, word: int) -> NDArray[np.int64]:
    """A number for the word at each position, equal where the words are.

    Each round joins the numbers of two shorter words, which up to doubles the length they cover.
    """
    numbers, length = letters.astype(np.int64), 1
    while length < word:
        shift = min(length, word - length)
        joined = numbers[:-shift] * (numbers.max() + 1) + numbers[shift:]
        numbers, length = np.unique(joined, return_inverse=True)[1], length + shift
    return numbers

"""Edit distance and the longest common subsequence."""

import random

from support import mutate, random_sequence

import pairalign as pa


def fewest_edits(query, target, substitution_cost):
    row = list(range(len(target) + 1))
    for i, letter in enumerate(query, 1):
        above, row = row, [i]
        for j, other in enumerate(target):
            row.append(
                min(above[j] + substitution_cost * (letter != other), above[j + 1] + 1, row[j] + 1)
            )
    return row[-1]


def test_edit_distance_and_lcs(backend):
    rng = random.Random(1)
    for length in 0, 1, 7, 33, 70:
        query = random_sequence(rng, length)
        for target in "", mutate(rng, query, 0.2), random_sequence(rng, 40):
            distance = pa.edit_distance(query, target, backend=backend)
            assert distance == fewest_edits(query, target, 1)
            common = pa.lcs(query, target, backend=backend)
            assert len(query) + len(target) - 2 * len(common) == fewest_edits(query, target, 2)
            for letters in iter(query), iter(target):
                assert all(letter in letters for letter in common)


def test_case_text_and_tokens():
    assert (pa.edit_distance("Ab", "aB"), pa.lcs("Ab", "aB")) == (0, "Ab")
    assert pa.edit_distance("Ab", "aB", case_sensitive=True) == 2
    assert pa.lcs("Abc", "aBc", case_sensitive=True) == "c"
    assert pa.lcs("naïve-ish", "ï-h") == "ï-h"
    assert pa.lcs(["to", None, "be"], [None, "or", "be"]) == (None, "be")

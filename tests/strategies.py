"""Hypothesis strategies for options and sequences."""

import random

from hypothesis import strategies as st
from support import ALL_MODES, mutate, random_sequence

import pairalign as pa

WHOLE = (1, 1, 1, 1, 9, 40, 1000, 10**6, 10**9)
DECIMAL = (0.5, 0.1, 0.25)
UNSCALABLE = (1 / 3, 2**0.5)

modes = st.one_of(st.sampled_from(ALL_MODES[:4]), st.sampled_from(ALL_MODES))


@st.composite
def scorings(draw, alphabet="ACGT", units=WHOLE + DECIMAL + UNSCALABLE):
    unit = draw(st.sampled_from(units))

    def number(low, high):
        value = draw(st.integers(low, high)) * unit
        value += draw(st.booleans()) if unit > 2 else 0  # so there is no common factor
        return round(value, 6) if unit in DECIMAL else value

    extend = number(0, 3)
    gap_open = draw(st.sampled_from([extend, number(0, 3), number(3, 14), number(3, 14)]))
    options = {"gap_open": gap_open, "gap_extend": extend}
    if draw(st.booleans()):
        return {**options, "match": number(-1, 6), "mismatch": number(-8, 1)}
    rows = [[number(0, 7) if a == b else number(-6, 2) for b in alphabet] for a in alphabet]
    return {**options, "matrix": pa.Matrix(alphabet, rows)}


@st.composite
def options(draw, alphabet="ACGT", **kwargs):
    return {**draw(modes), **draw(scorings(alphabet, **kwargs))}


@st.composite
def pairs(draw, longest=70, alphabet="ACGT"):
    """Unrelated or related, over a few letters or all, so that ties are common."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    letters = alphabet[: draw(st.sampled_from([1, 2, 2, len(alphabet), len(alphabet)]))]
    query = random_sequence(rng, rng.randint(0, longest), letters)
    if draw(st.booleans()):
        return query, random_sequence(rng, rng.randint(0, longest), letters)
    cut = rng.randint(0, len(query))
    core = mutate(rng, query[:cut] + query[cut + rng.choice([0, 1, 20]) :], 0.12, letters)
    before, after = (random_sequence(rng, rng.choice([0, 0, 3, 15]), letters) for _ in range(2))
    pair = query, before + core + after
    return pair if draw(st.booleans()) else pair[::-1]

"""`TwoPieceGap` runs on SIMD, and gives what the same costs give as any other function."""

import random

import pytest
from support import AMINO_ACIDS, kernels_run, mutate, random_sequence

import pairalign as pa

MODES = pytest.mark.parametrize("mode", ["global", "local", "semiglobal", "infix", "extend"])
COSTS = [
    (6, 2, 25, 1),
    (25, 1, 6, 2),
    (3, 3, 8, 0),
    (6, 2, 6, 1),  # The first piece is never the cheaper.
    (5, 1, 9, 2),
    (6, 2, 12.5, 1),  # Only long gaps have a decimal cost.
    (10, 0.5, 14, 0.1),
    (1, 2.5, 2, 1),  # A second letter costs more than the first.
    (1 / 3, 1 / 3, 3, 0),
    (600, 200, 2500, 101),
    (5000, 4999, 10_000, 1),
]


def with_long_gaps(rng, sequence, rate, alphabet="ACGT"):
    changed = mutate(rng, sequence, rate, alphabet)
    for _ in range(rng.randint(0, 3)):
        at, length = rng.randint(0, len(changed)), rng.choice([3, 18, 19, 20, 21, 60])
        inserted = rng.choice(["", random_sequence(rng, length, alphabet)])
        changed = changed[:at] + inserted + changed[at + (0 if inserted else length) :]
    return changed


@MODES
@pytest.mark.parametrize("costs", COSTS, ids=str)
def test_alignments_equal_those_of_any_function(mode, costs, c_backend):
    rng, gap = random.Random(1), pa.TwoPieceGap(*costs)
    for alphabet, options in [
        ("AC", {}),
        ("ACGT", {"match": 0, "mismatch": -4, "gap_side": "right"}),
        ("ACGTN", {"molecule": "nucleotide", "max_memory": 10**7}),
        (AMINO_ACIDS, {"matrix": "BLOSUM62"}),
    ]:
        tested = pa.Aligner(mode, gap=gap, backend=c_backend, **options)
        reference = pa.Aligner(mode, gap=gap.__call__, **options)
        queries = [random_sequence(rng, length, alphabet) for length in (0, 1, 5, 40, 150, 300)]
        targets = [with_long_gaps(rng, q, rng.choice([0, 0.01, 0.1]), alphabet) for q in queries]
        for pair in zip(queries, targets, strict=True):
            expected = reference.align(*pair)
            assert tested.align(*pair) == expected
            assert repr(tested.score(*pair)) == repr(expected.score)
        assert tested.align_pairs(queries, targets) == reference.align_pairs(queries, targets)


@MODES
@pytest.mark.parametrize("backend", sorted(set(pa.backends()) - {"scalar", "python"}))
@pytest.mark.parametrize(("rate", "kernel"), [(0.0005, "wavefront"), (0.1, "difference")])
def test_a_long_pair(mode, rate, kernel, backend):
    rng, scoring = (
        random.Random(2),
        {"match": 2, "mismatch": -4, "gap": pa.TwoPieceGap(6, 2, 25, 1)},
    )
    query = random_sequence(rng, 30_000)
    target = mutate(rng, query[:9000], rate) + mutate(rng, query[9100:], rate)
    kernels_run()
    found = pa.align(query, target, mode=mode, backend=backend, **scoring)
    assert kernel in kernels_run()
    assert pa.rescore(found.aligned_query, found.aligned_target, **scoring) == found.score
    assert pa.Aligner(mode, max_memory=50_000, **scoring).align_pairs([query], [target])[0] == found

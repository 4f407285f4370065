"""All optima against brute force and Biopython, and the table against the plain recurrence."""

import itertools
import math
import pickle
import random
import warnings

import numpy as np
import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ALL_MODES,
    biopython_aligner,
    check_alignment,
    every_alignment,
    mutate,
    needs_c,
    operations_of,
    random_sequence,
)

import pairalign as pa
from pairalign.engine.reference.recurrence import DEAD, START
from pairalign.explore import optima

ZEROS = {"mode": "global", "match": 0, "mismatch": 0, "gap": 0}
SCORINGS = [
    {"match": 1, "mismatch": -1, "gap": 1},
    {"match": 0, "mismatch": 0, "gap": 0},
    {"match": 1, "mismatch": 0, "gap": 0},
    {"match": 2, "mismatch": -2, "gap_open": 2, "gap_extend": 0},
    {"match": 2, "mismatch": -1, "gap_open": 0, "gap_extend": 1},
    {"match": 1.5, "mismatch": -0.5, "gap_open": 1, "gap_extend": 0.5},
    {"matrix": pa.Matrix("AC", [[2, 1], [-2, 1]]), "gap_open": 2, "gap_extend": 1},
]
AWKWARD_SCORINGS = [
    {"match": math.pi, "mismatch": -1 / 3, "gap_open": math.e, "gap_extend": 1 / 7},
    {"match": 10**15, "mismatch": 1 - 10**15, "gap_open": 10**15 - 1, "gap_extend": 1},
]
STEPS = {"M": (1, 1), "I": (1, 0), "D": (0, 1)}
FLAGS = {"M": pa.Table.PAIR, "I": pa.Table.INSERTION, "D": pa.Table.DELETION}


def path_of(hit):
    moves = operations_of(hit.cigar).replace("=", "M").replace("X", "M")
    return hit.query_start, hit.query_end, hit.target_start, hit.target_end, moves


def cells_of(i, j, moves):
    return list(itertools.accumulate(map(STEPS.get, moves), add, initial=(i, j)))


def add(cell, step):
    return cell[0] + step[0], cell[1] + step[1]


def optima_by_brute_force(aligner, query, target):
    """Those with no other optimum at either end of them, in the order of the tie rule."""
    everything = list(every_alignment(aligner, query, target))
    best = max(everything)[0]
    optima = {found[1:] for found in everything if found[0] == best}

    def is_padded(i0, i1, j0, j1, moves):
        return any(
            (k < len(moves) and (i0, i, j0, j, moves[:k]) in optima)
            or (k > 0 and (i, i1, j, j1, moves[k:]) in optima)
            for k, (i, j) in enumerate(cells_of(i0, j0, moves))
        )

    kept = sorted(
        (path for path in optima if not is_padded(*path)),
        key=lambda path: (path[3], path[1], ["MID".index(move) for move in path[4][::-1]]),
    )
    spare_empties = [path for path in kept if not path[4]][1:]
    return [path for path in kept if path not in spare_empties]


def random_cases(rng, mode, longest):
    for scoring in SCORINGS + AWKWARD_SCORINGS:
        query = random_sequence(rng, rng.randint(0, longest), "AC")
        target = mutate(rng, query, 0.4, "AC") + random_sequence(rng, rng.randint(0, 3), "AC")
        limits = [{}, {"band": rng.randint(0, 2)}]
        if mode["mode"] == "extend":
            limits += [{"xdrop": xdrop} for xdrop in (0, 1, 3)]
        yield from ((query, target, {**mode, **scoring, **limit}) for limit in limits)


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
def test_optima_equal_brute_force(mode):
    rng = random.Random(str(mode))
    for scoring in SCORINGS * 2:
        options = {**mode, **scoring}
        query, target = (random_sequence(rng, rng.randint(0, 4), "AC") for _ in range(2))
        expected = optima_by_brute_force(pa.Aligner(**options), query, target)
        assert list(map(path_of, pa.optimal_alignments(query, target, **options))) == expected
        assert pa.count_optimal(query, target, **options) == len(expected)
        moves = np.zeros((len(query) + 1, len(target) + 1), int)
        for i, _, j, _, path in expected:
            flags = [pa.Table.START, *map(FLAGS.get, path)]
            for cell, flag in zip(cells_of(i, j, path), flags, strict=True):
                moves[cell] |= flag
        assert pa.table(query, target, **options).optimal_moves.tolist() == moves.tolist()


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
def test_the_first_optimum_is_that_of_align_on_every_back_end(mode):
    for query, target, options in random_cases(random.Random(str(mode)), mode, 24):
        found = list(itertools.islice(pa.optimal_alignments(query, target, **options), 8))
        for backend in pa.backends():
            expected = pa.align(query, target, backend=backend, **options)
            assert (found[0], type(found[0].score)) == (expected, type(expected.score))
        assert len(set(found)) == min(8, pa.count_optimal(query, target, **options))
        check_alignment(pa.Aligner(**options), query, target, found[-1])


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
def test_layers_equal_the_plain_recurrence(mode):
    for query, target, options in random_cases(random.Random(str(mode)), mode, 16):
        table = pa.table(query, target, **options)
        recurrence = table._grid.recurrence
        expected = np.full((len(query) + 1, len(target) + 1, 3), DEAD, object)
        for front in recurrence.fronts(START, len(query) + len(target)):
            for i, cell in front.cells.items():
                expected[i, front.diagonal - i] = cell
        scale = recurrence.scheme.scale
        assert np.array_equal(table.layers, expected.transpose(2, 0, 1).astype(float) / scale)
        best = expected.max(axis=2)
        is_exact = table.scores.dtype == np.int64
        assert table.scores.tolist() == (best if is_exact else best.astype(float) / scale).tolist()
        assert table.score == pa.score(query, target, **options)


@pytest.mark.parametrize("mode", ["global", "local"])
def test_the_set_equals_biopythons(mode):
    rng, several = random.Random(2), 0
    for scoring in [SCORINGS[0], SCORINGS[5], SCORINGS[6], {}] * 12:
        query, target = (random_sequence(rng, rng.randint(4, 14), "AC") for _ in range(2))
        theirs = biopython_aligner(pa.Aligner(mode, **scoring)).align(query, target)
        ours = list(pa.optimal_alignments(query, target, mode=mode, **scoring))
        assert sorted(each.coordinates.tolist() for each in ours) == sorted(
            each.coordinates.tolist() for each in theirs
        )
        several += len(ours) > 1
    assert several > 10


@pytest.mark.parametrize(("m", "n", "count"), [(2, 3, 25), (6, 4, 1289), (12, 8, 4_673_345)])
def test_with_all_scores_zero_every_path_is_optimal(m, n, count):
    assert pa.count_optimal("A" * m, "C" * n, **ZEROS) == count
    if count < 2000:
        assert len(set(pa.optimal_alignments("A" * m, "C" * n, **ZEROS))) == count


def test_counts_are_exact_beyond_64_bits():
    delannoy = sum(math.comb(90, k) * math.comb(70, k) * 2**k for k in range(71))
    count = pa.count_optimal("A" * 90, "C" * 70, **ZEROS)
    assert (count, type(count)) == (delannoy, int)


def test_long_pairs_are_lazy_and_need_no_recursion():
    rng = random.Random(3)
    query = random_sequence(rng, 1200)
    target = mutate(rng, query, 0.2)
    for options in ZEROS, {"mode": "local"}:
        first, second = itertools.islice(pa.optimal_alignments(query, target, **options), 2)
        assert first == pa.align(query, target, **options) != second


def test_paths_through_an_earlier_end_are_not_searched_one_by_one():
    # Free gaps lead from the last cell to the only match in about 10**45 ways.
    options = {"match": 1, "mismatch": 0, "gap": 0}
    found = pa.optimal_alignments("G" + "A" * 60, "G" + "C" * 60, **options)
    assert [each.cigar for each in found] == ["1="]


@pytest.mark.parametrize("mode", ["global", "local"])
def test_pointers_name_exactly_the_moves_that_earn_each_score(mode):
    rng = random.Random(4)
    query, target = random_sequence(rng, 12, "AC"), random_sequence(rng, 14, "AC")
    table = pa.table(query, target, mode=mode, match=2, mismatch=-2, gap_open=2, gap_extend=1)
    for i, j in np.ndindex(table.scores.shape):
        may_start = mode == "local" or i == j == 0
        expected = pa.Table.START if may_start and table.scores[i, j] == 0 else 0
        for move, (down, right) in enumerate(STEPS.values()):
            sources = 0
            for source in range(3) if i >= down and j >= right else ():
                gain = -1 if source == move else -2
                if move == 0:
                    gain = 2 if query[i - 1] == target[j - 1] else -2
                earned = table.layers[source, i - down, j - right] + gain
                sources |= (earned == table.layers[move, i, j] > -math.inf) << source
                expected |= (earned == table.scores[i, j]) << move
            found = table.layer_pointers[move, i, j]
            assert found & 6 == sources & 6
            assert bool(found & (pa.Table.PAIR | pa.Table.START)) == bool(sources & 1)
        assert table.pointers[i, j] == expected


def test_text():
    table = pa.table("AA", "A", mode="global", match=1, mismatch=-1, gap=1)
    assert str(table).splitlines() == [
        "           A",
        "     0*  ←-1",
        "A  ↑-1*   ↖1*",
        "A  ↑-2   ↖↑0*",
    ]
    assert table.text("deletion").splitlines()[1:3] == ["    .  ←-1", "A   .  ←-2"]
    assert "\x1b" not in str(pa.table(["\x1b[0m", 2], [2, "é"]))
    with pytest.raises(ValueError, match="unknown layer 'M'"):
        table.text("M")
    with pytest.raises(ValueError, match="read-only"):
        table.scores[0, 0] = 1


@pytest.mark.parametrize("call", [pa.table, pa.count_optimal, pa.optimal_alignments])
def test_bad_input_is_refused_at_once(call):
    for m, n in (4000, 4000), (1, 200_000):
        with pytest.raises(ValueError, match=r"10,000,000 cells.*use align"):
            call("A" * m, "A" * n)
    with pytest.raises(ValueError, match="unknown letter '!' at position 1"):
        call("A!", "A", matrix="BLOSUM62")


@pytest.mark.parametrize("call", [pa.table, pa.count_optimal, pa.optimal_alignments])
def test_a_gap_function_is_refused(call):
    with pytest.raises(ValueError, match="not a gap function"):
        call("AC", "A", gap=math.sqrt)


@needs_c
@settings(max_examples=1500)
@given(strategies.options(), strategies.pairs(25), st.sampled_from([None, None, 0, 3]))
def test_the_cores_count_is_that_of_the_graph(options, pair, band):
    try:
        expected = pa.count_optimal(*pair, **options, band=band, backend="python")
    except ValueError:  # the mode has no band
        band, expected = None, pa.count_optimal(*pair, **options, backend="python")
    with pytest.MonkeyPatch.context() as patch:
        if expected < 2**64 - 1:
            patch.setattr(optima, "grid_for", None)
        assert pa.count_optimal(*pair, **options, band=band) == expected


def test_counts_on_both_sides_of_64_bits():
    for size in range(24, 30):
        delannoy = sum(math.comb(size, k) ** 2 * 2**k for k in range(size + 1))
        assert pa.count_optimal("A" * size, "C" * size, **ZEROS) == delannoy


@pytest.mark.parametrize(
    "options",
    [
        {"mode": "infix", "matrix": "NUC.4.4", "gap_extend": 0.5},
        {"mode": "semiglobal", "free_ends": ["query_end"], "band": 1},
        {"mode": "semiglobal", "free_ends": []},
        {"mode": "extend", "xdrop": 2.75, "match": 1.5, "mismatch": -0.7, "gap": 1.1},
        {"mode": "extend", "xdrop": 1.5, "match": 1, "mismatch": -1 / 3, "gap": 2 / 3},
        {"mode": "global", "match": 10**15, "case_sensitive": True},
        {"molecule": "nucleotide", "gap_side": "right"},
        {"molecule": "protein", "match": 1},
        {"iupac": True},
    ],
)
def test_a_pickled_table_is_filled_again_with_the_same_values(options):
    with warnings.catch_warnings(action="ignore"):  # Loading must not warn about the Ns again.
        table = pa.table("GATNaCAGGCATG", "GANTACAGCATCG", **options)
    copy = pickle.loads(pickle.dumps(table))
    assert (repr(copy), copy.text()) == (repr(table), table.text())
    for name in "scores", "layers", "layer_pointers":
        assert np.array_equal(getattr(copy, name), getattr(table, name))

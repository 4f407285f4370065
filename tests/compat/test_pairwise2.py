"""The same calls on Bio.pairwise2 and on our drop-in."""

import importlib.util
import itertools
import math
import pickle
import random
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from Bio.Align import substitution_matrices
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord
from support import AMINO_ACIDS, C_BACKENDS, kernels_run, mutate, random_sequence

import pairalign as pa
from pairalign.compat import pairwise2 as ours
from pairalign.compat.pairwise2 import cells, functions, whole_table

with warnings.catch_warnings(action="ignore"):
    from Bio import pairwise2 as original

BLOSUM62 = substitution_matrices.load("BLOSUM62")
NAMES = ["".join(parts) for parts in itertools.product(("global", "local"), "xmdc", "xsdc")]
ONE, SCORE = {"one_alignment_only": True}, {"score_only": True}


@pytest.fixture(autouse=True)
def small_pairs_use_the_engine(monkeypatch):
    """Most pairs here are short, so that the original is quick and ties are common."""
    monkeypatch.setattr(functions, "_MAX_SMALL_TABLE_CELLS", 0)


def both(name, *arguments, **options):
    return [getattr(module.align, name)(*arguments, **options) for module in (ours, original)]


def assert_same(name, *arguments, **options):
    found, expected = both(name, *arguments, **options)
    assert found == expected, (name, arguments, options)


def random_gaps(rng):
    extend = rng.choice([0, -0.5, -1, -2])
    return [extend - rng.choice([0, 1, 2.25, 4]), extend]


def random_call(rng, name):
    """Arguments and options. All scores are exact in binary."""
    longest = 7 if name[-1] == "x" else 10  # the original can spend exponential time in dead ends
    a = random_sequence(rng, rng.randint(1, longest))
    b = rng.choice([mutate(rng, a, 0.4) or "A", random_sequence(rng, rng.randint(1, longest))])
    pairs = rng.choice(
        [itertools.product("ACGT", repeat=2), itertools.combinations_with_replacement("ACGT", 2)]
    )
    table = {(x, y): rng.randint(-4, 2) + 3 * (x == y) for x, y in pairs}
    match = {
        "x": [],
        "m": [rng.choice([-1, 1, 2, 5]), rng.choice([0.5, 0, -1, -4])],
        "d": [table],
        "c": [lambda x, y: 3 if x == y else ord(x) % 3 - ord(y) % 4],
    }
    gaps = {
        "x": [],
        "s": random_gaps(rng),
        "d": random_gaps(rng) + random_gaps(rng),
        "c": [lambda at, k: -2 - k // 2 - at % 2, lambda at, k: -min(k, 3) - (at % 3 == 0)],
    }
    options = {"penalize_extend_when_opening": rng.random() < 0.3}
    if name.startswith("global"):
        options["penalize_end_gaps"] = rng.choice([True, True, False, (True, False), [0, 1]])
    return [a, b, *match[name[-2]], *gaps[name[-1]]], options


@pytest.mark.parametrize("name", NAMES)
def test_all_alignments_in_order(name):
    rng = random.Random(name)
    for _ in range(40):
        arguments, options = random_call(rng, name)
        # The original's default fill is wrong for some unequal gap scores; see the test below.
        options["force_generic"] = name[-1] == "d" or rng.random() < 0.2
        assert_same(name, *arguments, **options)
        assert_same(name, *arguments, **options, **SCORE)
        assert_same(name, *arguments, **options | {"force_generic": True}, **ONE)


def test_the_kernels_give_one_of_the_optimal_alignments(backend, monkeypatch):
    monkeypatch.setenv("PAIRALIGN_BACKEND", backend)
    rng, names, same = random.Random(1), [name for name in NAMES if name[-1] in "xs"], 0
    for name in names * 25:
        arguments, options = random_call(rng, name)
        assert_same(name, *arguments, **options, **SCORE)
        found, first = both(name, *arguments, **options, **ONE)
        same += found == first
        if found != first:
            assert len(found) == 1
            assert found[0].score == first[0].score == earned(found[0], name, arguments, options)
    assert same >= 0.95 * 25 * len(names)


def earned(alignment, name, arguments, options):
    """The score of an alignment's columns, by the original's own functions."""
    assert [row.replace("-", "") for row in alignment[:2]] == list(arguments[:2])
    gaps = arguments[-2:] if name[-1] == "s" else (0, 0)
    gap = original.affine_penalty(*gaps, options.get("penalize_extend_when_opening"))
    if name[-2] in "xm":
        match = original.identity_match(*(arguments[2:4] if name[-2] == "m" else ()))
    else:
        match = original.dictionary_match(arguments[2]) if name[-2] == "d" else arguments[2]
    charged = options.get("penalize_end_gaps", True)
    charged = (charged, charged) if isinstance(charged, bool) else charged
    rows = [row[alignment.start : alignment.end] for row in alignment[:2]]
    total = sum(match(x, y) for x, y in zip(*rows, strict=True) if "-" not in (x, y))
    for row, ends_count in zip(rows, charged, strict=True):
        runs = itertools.groupby(row if ends_count else row.strip("-"))
        total += sum(gap(0, len(list(run))) for letter, run in runs if letter == "-")
    return total


def protein_pairs():
    rng = random.Random(2)
    records = pa.read(Path(pa.__file__).parent / "examples" / "proteins.fasta")
    pool = [record.sequence for record in records if set(record.sequence) <= set(AMINO_ACIDS)]
    return [(rng.choice(pool)[:70], rng.choice(pool)[:80]) for _ in range(50)]


def read_pairs():
    rng = random.Random(3)
    reads = [random_sequence(rng, 80) for _ in range(50)]
    return [(read, mutate(rng, read, 0.15)) for read in reads]


@pytest.mark.parametrize(
    ("pairs", "name", "scoring", "options", "least"),
    [
        (protein_pairs, "localds", (BLOSUM62, -12, -1), {}, 47),
        (protein_pairs, "globalds", (BLOSUM62, -10, -0.5), {}, 50),
        (protein_pairs, "globalds", (BLOSUM62, -10, -0.5), {"penalize_end_gaps": False}, 48),
        (protein_pairs, "localxx", (), {}, 50),
        (read_pairs, "globalxx", (), {}, 50),
        (read_pairs, "globalms", (2, -1, -0.5, -0.1), {}, 49),
        (read_pairs, "globalms", (2, -4, -6, -2), {"penalize_end_gaps": False}, 48),
        (read_pairs, "localms", (2, -4, -6, -2), {}, 47),
        (read_pairs, "localms", (math.pi, -math.e, -math.tau, -1 / 3), {}, 45),
    ],
)
def test_the_first_alignment_of_longer_pairs(pairs, name, scoring, options, least):
    same = 0
    for pair in pairs():
        [found], [first] = both(name, *pair, *scoring, **options, **ONE)
        assert found.score == pytest.approx(first.score, abs=1e-9)
        assert earned(found, name, [*pair, *scoring], options) == pytest.approx(first.score)
        same += found._replace(score=first.score) == first
    assert same >= least


def test_all_alignments_of_real_proteins():
    for pair in protein_pairs()[:8]:
        assert_same("localds", *pair, BLOSUM62, -12, -1)
        assert_same("globalds", *pair, BLOSUM62, -10, -0.5, penalize_end_gaps=False)


@pytest.mark.parametrize("scoring", [(2, -1, -0.5, -0.1), (math.pi, -math.e, -math.tau, -1 / 3)])
def test_scores_that_binary_cannot_hold(scoring):
    for a, b in read_pairs()[:20]:
        found, expected = both("globalms", a[:30], b[:25], *scoring)
        assert [one[:2] for one in found] == [one[:2] for one in expected]
        assert found[0].score == pytest.approx(expected[0].score, abs=1e-9)


@pytest.mark.parametrize("options", [ONE, SCORE])
def test_the_kernels_run(c_backend, monkeypatch, options):
    monkeypatch.setenv("PAIRALIGN_BACKEND", c_backend)
    gap = ours.affine_penalty(-3, -1)
    for name, *scoring in [
        ("globalxx",),
        ("localds", BLOSUM62, -11, -0.5),
        ("globalmd", 2, -1, -3, -1, -3, -1),
        ("localcc", lambda x, y: 2 * (x == y) - 1, gap, gap),
    ]:
        kernels_run()
        assert getattr(ours.align, name)("HEAGAWGHEE", "PAWHEAE", *scoring, **options)
        assert kernels_run(), name


def test_the_limit(monkeypatch):
    found, expected = both("globalms", "AAAC" * 11, "AAC" * 11, 2, -9, -1, -0.75)
    assert found == expected
    assert len(found) == 1000
    assert_same("globalxx", *(protein[:30] for protein in protein_pairs()[0]))
    monkeypatch.setattr(ours, "MAX_ALIGNMENTS", 3)
    assert ours.align.globalms("AAAC" * 11, "AAC" * 11, 2, -9, -1, -0.75) == expected[:3]


@pytest.mark.parametrize("options", [{}, ONE, SCORE])
@pytest.mark.parametrize("name", ["globalms", "localms", "globalcs", "localcs"])
def test_kinds_of_sequence(name, options):
    scoring = (2, -1, -2, -1) if "ms" in name else (lambda x, y: 3 * (x == y) - 1, -2, -1)
    for a, b, gap_char in [
        (Seq("GATTACA"), MutableSeq("ATACC"), "-"),
        ("GATtACA", "gATTCA", "~"),
        ("naïve café ☕", "ïve cfé☕", "-"),
        ("AC-GT", "C-T", "-"),
        (["Gly", "Ala", "Thr", "Cys"], ["Ala", "Cys"], ["-"]),
        ([[1], [2], [3], [4]], [[2], [4]], [None]),
        *[(list(range(k)), [3, 4, 5, 7, 8, k - 1], [-1]) for k in (254, 255, 300)],
        ("", "A", "-"),
        ([], ["A"], "-"),
        ("AAA", "CC", "-"),
    ]:
        assert_same(name, a, b, *scoring, gap_char=gap_char, **options)


def test_named_parameters():
    pair = {"sequenceA": "TTGATTACA", "sequenceB": "GATCA"}
    gap = {"gap_A_fn": lambda at, k: -k, "gap_B_fn": lambda at, k: -2 * k}
    assert_same("globalms", **pair, match=2, mismatch=-1, open=-2, extend=-1)
    shuffled = ours.align.globalxs(extend=-1, sequenceB="GATCA", open=-2, sequenceA="TTGATTACA")
    assert shuffled == original.align.globalxs(*pair.values(), -2, -1)
    assert_same("globalms", "GATTACA", "GATCA", -2, -1, match=3, mismatch=-1)
    assert_same("localdd", **pair, match_dict=BLOSUM62, openA=-3, extendA=-1, openB=-2, extendB=0)
    assert_same("globalcc", **pair, match_fn=ours.identity_match(2, -1), **gap)


def test_a_matrix_may_be_edited_between_calls():
    for matrix in (BLOSUM62.copy(), dict(BLOSUM62.items())):
        for score in (4, 40):
            matrix["A", "W"] = score
            assert_same("localds", "KAL", "KWL", matrix, -5, -1, **ONE)


def test_minus_infinity_forbids_a_move():
    for options in ({}, ONE, SCORE):
        assert_same("globalms", "GATTACA", "GCTACA", 1, -math.inf, -2, -1, **options)
    found = ours.align.globalms("CAT", "ATT", 1, -1, -math.inf, -math.inf)
    assert found == [("CAT", "ATT", -1, 0, 3)]


@pytest.mark.parametrize(
    ("name", "arguments", "options"),
    [
        *[(name, "AA", {}) for name in ("foo", "globalx", "globalqx", "localxq", "localxxx")],
        ("globalxx", ["A"], {}),
        ("globalxx", ["A", "A", 1], {}),
        ("globalxx", "AA", {"foo": 1}),
        ("globalms", ["A", "A", 1, -1, -2, -1], {"match": 1}),
        *[("globalxx", [a, "A"], {}) for a in (None, 1, b"A", ["A"], ("A",))],
        ("globalxx", [["A"], "A"], {"gap_char": ["-"]}),
        ("globalxx", "AA", {"gap_char": ["-"]}),
        ("globalxx", "AA", {"penalize_end_gaps": None}),
        ("globalxx", "AA", {"penalize_end_gaps": (True,)}),
        *[("localxs", ["A", "A", *gaps], {}) for gaps in [(1, 0), (-1, 1), (-1, -2), ("x", 0)]],
        ("globalxd", ["", "A", -1, -1, -1, -2], {}),
        ("globalmx", ["A", "A", "1", 0], {}),
        ("globaldx", ["A", "C", {("C", "A"): "x"}], {}),
        ("globalcx", ["A", "C", 3], {}),
        ("globalcx", ["A", "C", lambda x, y: None], {}),
        ("globalxc", ["A", "C", 1, 2], {}),
        ("globalxc", ["A", "C", lambda at, k: None, lambda at, k: 0], {}),
    ],
)
@pytest.mark.parametrize("extra", [{}, ONE, SCORE])
def test_wrong_calls_raise_the_same_type(name, arguments, options, extra):
    with pytest.raises((AssertionError, AttributeError, TypeError, ValueError)) as expected:
        getattr(original.align, name)(*arguments, **options, **extra)
    with pytest.raises(expected.type):
        getattr(ours.align, name)(*arguments, **options, **extra)


@pytest.mark.parametrize("options", [{}, ONE, SCORE])
def test_listed_differences(options):
    """Where the original is wrong, its generic fill often is not."""
    for matrix in (BLOSUM62, {("A", "A"): 1}):
        with pytest.raises(KeyError):
            original.align.globaldx("AJ", "A", matrix, force_generic=True)
        with pytest.raises(KeyError):
            ours.align.globaldx("AJ", "A", matrix, **options)
    unequal = "GCGG", "T", 2, -4, 0, 0, -1, 0
    expected = original.align.globalmd(*unequal, force_generic=True, **options)
    assert ours.align.globalmd(*unequal, **options) == expected
    with pytest.warns(UserWarning, match="no effect on local"):
        found = ours.align.localxs("CA", "A", -1, -1, penalize_end_gaps=True, **options)
    assert found == original.align.localxs("CA", "A", -1, -1, **options)
    with pytest.raises(ValueError, match="NaN"):
        ours.align.globalmx("A", "C", 1, math.nan, **options)
    with pytest.raises(TypeError, match=r"\.seq"):
        ours.align.globalxx(SeqRecord(Seq("A")), "A", **options)


def test_results_have_five_fields_and_pickle():
    [found], [expected] = both("localms", "TTGATC", "GAT", 2, -1, -2, -1, **ONE)
    assert repr(found) == repr(expected)
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, type(copy)) == (found, ours.Alignment)
    assert pickle.loads(pickle.dumps(ours.align.globalxx))("AC", "A", **SCORE) == 1


def test_format_alignment():
    rng, words = random.Random(4), ["Gly", "A", "Thre", "Cy"]
    for name in ["globalms", "localms"] * 40:
        a, b = ([rng.choice(words) for _ in range(rng.randint(1, 14))] for _ in "ab")
        found = getattr(ours.align, name)(a, b, 2, -1, -1.5, -1, gap_char=["-"])
        found += getattr(ours.align, name)("".join(a), "".join(b), 2, -1, -1.5, -1, **ONE)
        for alignment, full in itertools.product(found[-3:], (False, True)):
            expected = original.format_alignment(*alignment, full_sequences=full)
            assert ours.format_alignment(*alignment, full_sequences=full) == expected


def test_helpers(capsys):
    for length, both_scores in itertools.product(range(4), (0, 1)):
        expected = original.calc_affine_penalty(length, -3, -1, both_scores)
        assert ours.affine_penalty(-3, -1, both_scores)(0, length) == expected
    with pytest.raises(KeyError):
        ours.align.globalcx("C", "A", ours.dictionary_match({("A", "C"): 1}, symmetric=0))
    original.print_matrix([[1, 22.5], [333, None]])
    expected = capsys.readouterr().out
    ours.print_matrix([[1, 22.5], [333, None]])
    assert capsys.readouterr().out == expected


def test_it_needs_no_biopython():
    script = (
        "import sys; sys.modules['Bio'] = None; from pairalign.compat import pairwise2 as p;"
        "print(len(p.align.globalxx('ACCGT', 'ACG')), p.align.localxx('AC', 'C', score_only=1))"
    )
    folder = Path(pa.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=folder).split() == [
        b"2",
        b"1.0",
    ]


@pytest.mark.parametrize("is_compiled", [True, False])
def test_short_pairs_give_the_originals_first_from_the_table(is_compiled, monkeypatch):
    monkeypatch.undo()
    assert not (C_BACKENDS and cells.__file__.endswith(".py"))
    if not is_compiled:
        path = Path(cells.__file__).with_name("cells.py")
        spec = importlib.util.spec_from_file_location("plain_cells", path)
        spec.loader.exec_module(plain := importlib.util.module_from_spec(spec))
        monkeypatch.setattr(whole_table, "Cells", plain.Cells)
        monkeypatch.setattr(whole_table, "GapScores", plain.GapScores)
    monkeypatch.setattr(whole_table, "_MAX_STEPS_PER_FILL", 20)
    rng = random.Random(is_compiled)
    for name in [name for name in NAMES if not name.startswith("global") or name[-1] != "d"] * 12:
        arguments, options = random_call(rng, name)
        kernels_run()
        for asked in {}, ONE, SCORE:
            assert_same(name, *arguments, **options, **asked)
        assert not kernels_run()
        assert type(getattr(ours.align, name)(*arguments, **options, **SCORE)) is float


def test_alignment_function():
    found, expected = (module.align.alignment_function("localms") for module in (ours, original))
    for name in "function_name", "align_type", "param_names", "__name__":
        assert getattr(found, name) == getattr(expected, name)
    for name in "match2args", "penalty2args":
        mine, theirs = ({c: v[0] for c, v in getattr(f, name).items()} for f in (found, expected))
        assert mine == theirs
    call = "GAAT", "GAT", 2, -1, -2, -0.5
    assert found(*call) == expected(*call)
    assert isinstance(ours.align.globalxx, ours.align.alignment_function)
    mine, theirs = (function.decode(*call, **ONE) for function in (found, expected))
    assert mine.keys() == theirs.keys()
    for name, value in theirs.items():
        assert mine[name](1, 2) == value(1, 2) if callable(value) else mine[name] == value
    with pytest.raises(AttributeError, match="no function 'globalzz'"):
        ours.align.alignment_function("globalzz")

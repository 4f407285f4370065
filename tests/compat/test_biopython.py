"""The same calls on Biopython's PairwiseAligner and on ours."""

import copy
import itertools
import pickle
import random
from pathlib import Path

import numpy as np
import pytest
from Bio import Align
from Bio.Align import substitution_matrices
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord
from support import kernels_run, mutate, needs_c, random_sequence

import pairalign as pa
from pairalign.compat.biopython import PairwiseAligner, _aligner, _alignments, _plan

BOTH = Align.PairwiseAligner, PairwiseAligner
END_GAPS = [f"{s}_{g}_score" for s in ("left", "right") for g in ("insertion", "deletion")]
BLOSUM62 = substitution_matrices.load("BLOSUM62")
NEEDLE = {"open_gap_score": -10, "extend_gap_score": -0.5, "end_gap_score": 0}


def paths(alignments, most=None):
    return [found.coordinates.tolist() for found in itertools.islice(alignments, most)]


def first_is_biopythons(settings, target, query, strand="+"):
    """Also checks that the score is right, and that our first alignment is among the optimal."""
    original, ours = (kind(**settings) for kind in BOTH)
    expected, found = original.align(target, query, strand), ours.align(target, query, strand)
    score = ours.score(target, query, strand)
    assert type(score) is type(found.score) is float
    assert score == pytest.approx(expected.score, abs=1e-9) == found.score
    mine, theirs = paths(found, 1), paths(expected, 1)
    assert bool(found) == bool(theirs)
    if mine != theirs:
        assert found[0].counts(original).score == pytest.approx(score) or mine[0] in paths(
            expected, 5000
        )
    return mine == theirs


def set_small_table(monkeypatch, cells):
    for module in _plan, _alignments:
        monkeypatch.setattr(module, "MAX_SMALL_TABLE_CELLS", cells)


@pytest.fixture
def without_biopythons_kernels(monkeypatch):
    """Our subclass may not fall back; the original still works."""
    for name in "score", "align":

        def guarded(self, *arguments, method=getattr(Align.PairwiseAligner, name)):  # noqa: B008
            assert type(self) is not PairwiseAligner
            return method(self, *arguments)

        monkeypatch.setattr(Align.PairwiseAligner, name, guarded)
    set_small_table(monkeypatch, 0)
    monkeypatch.setattr(_plan, "_recent_plans", {})
    for module in _aligner, _alignments:
        monkeypatch.setattr(module, "as_int32", None)


@pytest.fixture(params=[0, 1000], ids=["large", "small"])
def of_either_size(request, monkeypatch):
    set_small_table(monkeypatch, request.param)


@pytest.mark.usefixtures("without_biopythons_kernels")
def test_random_settings_on_each_backend(backend, monkeypatch):
    monkeypatch.setenv("PAIRALIGN_BACKEND", backend)
    monkeypatch.setattr(_plan, "_recent_plans", {})
    rng, same = random.Random(backend), []
    longest = 15 if backend == "python" else 60
    for _ in range(300 if backend == "python" else 700):
        extend = rng.choice([0, 0.1, 0.5, 1, 2])
        settings = {
            "mode": rng.choice(["local", "global", "global"]),
            "match_score": rng.choice([1, 2, 2.9, 5]),
            "mismatch_score": rng.choice([0, -1, -3]),
            "open_gap_score": -extend - rng.choice([0, 0, 1, 2, 5]),
            "extend_gap_score": -extend,
        }
        if free := rng.choice([[], END_GAPS, rng.sample(END_GAPS, 2)]):
            settings |= dict.fromkeys(free, 0)
        elif rng.random() < 0.2:
            settings["extend_gap_score"] -= 3
        target, other = (random_sequence(rng, rng.randint(1, longest)) for _ in range(2))
        query = rng.choice([other, mutate(rng, target, 0.3) or "a"])
        same.append(first_is_biopythons(settings, target, query, rng.choice("+-")))
    assert np.mean(same) >= 0.99


@pytest.mark.usefixtures("without_biopythons_kernels")
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"scoring": "blastp"},
        {"scoring": "blastp", "mode": "local"},
        {"substitution_matrix": BLOSUM62, **NEEDLE},
        {"substitution_matrix": BLOSUM62, "gap_score": -4, "mode": "local"},
    ],
)
def test_real_proteins(settings):
    path = Path(pa.__file__).parent / "examples" / "proteins.fasta"
    proteins = [r.sequence[:250] for r in pa.read(path) if not set(r.sequence) & set("UOJ")]
    rng = random.Random(2)
    for _ in range(40):
        target = rng.choice(proteins)
        query = rng.choice([rng.choice(proteins), mutate(rng, target[20:], 0.4, "ARNDCQEG")])
        assert first_is_biopythons(settings, target, query)


@pytest.mark.usefixtures("without_biopythons_kernels")
@pytest.mark.parametrize("kind", [str, str.encode, Seq, MutableSeq, lambda s: SeqRecord(Seq(s))])
@pytest.mark.parametrize("mode", ["local", "global"])
def test_kinds_of_sequence_and_an_asymmetric_matrix(kind, mode):
    scores = np.random.default_rng(1).integers(-4, 2, (4, 4)) + 6.0 * np.eye(4)
    matrix = substitution_matrices.Array("ACGT", 2, scores)
    target, query = kind("GGACTTACGATCA"), kind("ACTGACCATT")
    expected, found = (
        aligner(mode=mode, substitution_matrix=matrix).align(target, query)[0] for aligner in BOTH
    )
    assert type(found) is Align.Alignment
    assert found.target is target and found.query is query
    assert found.coordinates.dtype == expected.coordinates.dtype
    assert (found.score, paths([found])) == (expected.score, paths([expected]))


@pytest.mark.usefixtures("without_biopythons_kernels")
def test_the_first_alignment_does_not_start_biopython():
    alignments = PairwiseAligner().align(seqA="GAACT", seqB="GAT")
    assert alignments and alignments.score == 1
    assert paths([alignments[0]]) == paths(alignments, 1) == paths(alignments, 1)
    assert not PairwiseAligner(mode="local").align("AAA", "CCC")


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("mode", ["local", "global"])
@pytest.mark.usefixtures("of_either_size")
def test_further_alignments(mode, strand):
    expected = Align.PairwiseAligner(mode=mode).align("GAAACTAGTTTC", "GACGAT", strand)
    aligner, query = PairwiseAligner(mode=mode), MutableSeq("GACGAT")
    found = aligner.align("GAAACTAGTTTC", query, strand)
    aligner.gap_score, query[0] = -9, "T"  # too late to count
    assert isinstance(found, Align.PairwiseAlignments)
    assert paths(found) == paths(found) == paths(expected)
    assert len(found) == len(expected) > 1
    for index in -1, 0, 1, 0:
        assert paths([found[index]]) == paths([expected[index]])
    with pytest.raises(IndexError):
        found[len(found)]


def test_each_alignment_comes_once_when_our_first_is_another(monkeypatch):
    set_small_table(monkeypatch, 0)
    settings = {"mismatch_score": -3, "gap_score": -0.5, "end_deletion_score": 0}
    expected, found = (paths(kind(**settings).align("CT", "AG")) for kind in BOTH)
    assert found != expected
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(
    ("settings", "target", "query"),
    [
        ({"mode": "fogsaa", "mismatch_score": -1, "gap_score": -2}, "GAACT", "GAT"),
        ({"gap_score": lambda start, length: -(length**0.5)}, "GAACT", "GAT"),
        ({"insertion_score": -3}, "GAACT", "GATTC"),
        ({"end_gap_score": -0.5}, "GAACT", "AAT"),
        ({"end_gap_score": 0, "open_internal_gap_score": 0}, "GAACT", "AAT"),
        ({"mode": "local", "end_gap_score": -7}, "GAACTGG", "AATGG"),
        ({"gap_score": 1}, "GAACT", "GAT"),
        ({"gap_score": -np.inf}, "GAA", "GAT"),
        ({"match_score": 1 / 3}, "GAACT", "GAT"),
        ({"epsilon": 0}, "GAACT", "GAT"),
        ({"wildcard": "N"}, "GANCT", "GNT"),
        ({"wildcard": "N"}, "GAACT", "GaT"),
        ({}, "na\xefve \u4e16", "naive \u4e16"),
        ({}, ["the", "cat", "sat"], ["the", "sat"]),
        ({}, np.array([1, 2, 3], np.int32), np.array([1, 3], np.int32)),
        ({"substitution_matrix": np.eye(3)}, b"\0\1\2", b"\0\2"),
        ({"substitution_matrix": substitution_matrices.load("SCHNEIDER")}, ["AAA", "ACG"], ["ACG"]),
    ],
)
@pytest.mark.usefixtures("of_either_size")
def test_what_goes_to_biopython(settings, target, query):
    assert first_is_biopythons(settings, target, query)


def test_right_where_biopythons_score_is_wrong():
    settings = {"mismatch_score": -3, "left_deletion_score": 0}
    assert PairwiseAligner(**settings).score("A", "C") == -1
    assert PairwiseAligner(**settings).score(["A"], ["C"]) == -1


@pytest.mark.usefixtures("of_either_size")
def test_changed_settings_count():
    aligner, matrix = PairwiseAligner(), BLOSUM62.copy()
    assert aligner.score("AW", "AW") == 2
    aligner.match_score = 3
    assert aligner.score("AW", "AW") == 6
    aligner.substitution_matrix = matrix
    earlier = aligner.align("AWW", "AW")
    matrix["A", "A"] = 50
    assert aligner.score("AW", "AW") == 61
    assert [found.score for found in earlier] == [14, 14]
    assert str(aligner) == str(Align.PairwiseAligner(substitution_matrix=matrix))


@pytest.mark.parametrize(
    "wrong",
    [
        lambda kind: kind().score("", "A"),
        lambda kind: kind().align("A", ""),
        lambda kind: kind().align("A", None),
        lambda kind: kind().score(1, "A"),
        lambda kind: kind().score("A", "A", "x"),
        lambda kind: kind().align("A", "A", ["+"]),
        lambda kind: kind().align(Seq(None, 3), "A"),
        lambda kind: kind().align("A", "A")["0"],
        lambda kind: kind(mode="local").align("A", "C")[0],
        lambda kind: kind(substitution_matrix=BLOSUM62).score("AU", "A"),
        lambda kind: kind(substitution_matrix=BLOSUM62).align("A", "a"),
        lambda kind: kind(mode="semiglobal"),
        lambda kind: kind(gap=1),
    ],
)
@pytest.mark.usefixtures("of_either_size")
def test_wrong_calls_raise_biopythons_errors(wrong):
    with pytest.raises(Exception) as expected:
        wrong(Align.PairwiseAligner)
    with pytest.raises(expected.type) as found:
        wrong(PairwiseAligner)
    assert str(found.value) == str(expected.value)


@pytest.mark.usefixtures("of_either_size")
def test_pickles_and_copies():
    aligner = PairwiseAligner(substitution_matrix=BLOSUM62, **NEEDLE)
    alignments = aligner.align("WWHAAAAAAHWW", "WWHAAAAHWW")
    everything = paths(alignments)
    assert len(everything) == 5
    assert paths(alignments, 2) == everything[:2]
    for twin in pickle.loads(pickle.dumps(aligner)), copy.deepcopy(aligner):
        assert type(twin) is PairwiseAligner
        assert paths(twin.align("WWHAAAAAAHWW", "WWHAAAAHWW")) == everything
    restored = pickle.loads(pickle.dumps(alignments))
    assert paths([next(restored)]) == everything[2:3]
    assert paths(restored) == everything


@pytest.mark.usefixtures("of_either_size")
@pytest.mark.parametrize("free", [[], END_GAPS])
@pytest.mark.parametrize("mode", ["local", "global"])
def test_what_was_asked_before_changes_no_answer(mode, free):
    rng = random.Random(5)
    for _ in range(150):
        extend = -rng.choice([0.1, 0.5, 1])
        gaps = {"open_gap_score": extend - rng.choice([0, 1]), "extend_gap_score": extend}
        settings = {"mode": mode, "mismatch_score": -1.3, **gaps, **dict.fromkeys(free, 0)}
        aligner = PairwiseAligner(**settings)
        call = *(random_sequence(rng, rng.randint(1, 20)) for _ in range(2)), rng.choice("+-")
        paths(aligner.align(*call), 1)
        fresh = aligner.align(*call)
        expected = fresh.score, paths(fresh, 3)
        after_listing, counted = aligner.align(*call), aligner.align(*call)
        assert len(counted) == len(Align.PairwiseAligner(**settings).align(*call))
        for found in after_listing, counted, pickle.loads(pickle.dumps(aligner.align(*call))):
            assert (found.score, paths(found, 3)) == expected
        assert aligner.score(*call) == fresh.score


@needs_c
def test_a_caller_who_goes_on_has_one_table_filled():
    aligner, pair = PairwiseAligner(match_score=7), ("GAAACTAGTTTC" * 3, "GACGAT" * 3)
    kernels_run()
    assert len(aligner.align(*pair)) > 2 and not kernels_run()
    assert len(paths(aligner.align(*pair), 2)) == 2 and kernels_run()
    assert paths(aligner.align(*pair), 1) and not kernels_run()
    assert paths(aligner.align(*pair), 1) and kernels_run()

"""Calls on many sequences give what one call for each pair gives, whichever kernel runs."""

import pickle
import random

import numpy as np
import pytest
import strategies
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ALL_MODES, AMINO_ACIDS, C_BACKENDS, kernels_run, mutate, random_sequence

import pairalign as pa


def family(rng, length, count, alphabet="ACGT"):
    """A model, and relatives and strangers of ragged lengths, with an empty and a long one."""
    model = random_sequence(rng, length, alphabet)
    members = [
        mutate(rng, model, rng.choice([0, 0.1]), alphabet)
        if rng.random() < 0.5
        else random_sequence(rng, length - rng.randint(0, length // 5), alphabet)
        for _ in range(count)
    ]
    members += ["", random_sequence(rng, 3 * length, alphabet)]
    rng.shuffle(members)
    return model, members


@settings(max_examples=120)
@given(strategies.options(), st.integers(0, 2**32))
def test_random_batches_equal_the_python_engine(options, seed):
    rng = random.Random(seed)
    model, targets = family(rng, rng.randint(1, 14), rng.choice([3, 40, 70]))
    queries = [mutate(rng, model, 0.1) for _ in targets]
    reference = pa.Aligner(backend="python", **options)
    scanned, aligned = reference.scan(model, targets), reference.align_pairs(queries, targets)
    assert list(aligned[:3]) == list(map(reference.align, queries[:3], targets))
    for backend in C_BACKENDS:
        aligner = pa.Aligner(backend=backend, **options)
        np.testing.assert_array_equal(aligner.scan(model, targets), scanned, strict=True)
        scores = aligner.score_pairs(queries, targets)
        np.testing.assert_array_equal(scores, aligned.scores, strict=True)
        assert aligner.align_pairs(queries, targets) == aligned


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
@pytest.mark.parametrize(("length", "match", "bits"), [(10, 2, 8), (50, 12, 16)])
@pytest.mark.parametrize("by_matrix", [False, True])
def test_both_lane_kernels_serve_every_mode(simd_backend, mode, length, match, bits, by_matrix):
    rng = random.Random(length)
    model, targets = family(rng, length, 140)
    queries = [mutate(rng, model, 0.05) for _ in targets]
    scoring = {"match": match, "mismatch": -3}
    if by_matrix:
        scoring = {"matrix": pa.Matrix("ACGT", np.eye(4) * (match + 3) - 3 + np.eye(4, k=1))}
    options = {**mode, **scoring, "gap_open": 4, "gap_extend": 1}
    aligner = pa.Aligner(backend=simd_backend, **options)
    reference = pa.Aligner(backend="scalar", **options)
    kernels_run()
    scanned = aligner.scan(model, targets)
    special = {(8, "local"): "target lanes 7", (16, "global"): "difference lanes"}
    name = "global" if mode.get("free_ends") in ([], ()) else mode["mode"]
    assert special.get((bits, name), f"target lanes {bits}") in kernels_run()
    aligned = aligner.align_pairs(queries, targets)
    assert f"pair lanes {bits}" in kernels_run()
    scores = aligner.score_pairs(queries, targets)
    assert f"pair lanes {bits}" in kernels_run()
    assert scanned.tolist() == [reference.score(model, target) for target in targets]
    assert list(aligned) == list(map(reference.align, queries, targets))
    assert scores.tolist() == aligned.scores.tolist()


@pytest.mark.parametrize(("opening", "kernel"), [(42, "difference lanes"), (43, "target lanes 16")])
@pytest.mark.parametrize("match", [3, 39])
def test_global_scans_at_the_limit_of_byte_differences(simd_backend, opening, match, kernel):
    model, targets = family(random.Random(5), 90, 140)
    options = {"match": match, "mismatch": -127, "gap_open": opening + 2, "gap_extend": 2}
    reference = pa.Aligner("global", backend="scalar", **options)
    kernels_run()
    scores = pa.Aligner("global", backend=simd_backend, **options).scan(model, targets)
    assert kernel in kernels_run()
    assert scores.tolist() == [reference.score(model, target) for target in targets]


@pytest.mark.parametrize(
    ("match", "lengths"), [(1, range(120, 132)), (1, range(250, 260)), (120, range(542, 550))]
)
def test_lanes_that_overflow_beside_lanes_that_do_not(simd_backend, match, lengths):
    shared = [*lengths, 0, 3] * 30
    targets = ["A" * count + "C" * (max(lengths) - count) for count in shared]
    aligner = pa.Aligner(match=match, mismatch=-1, backend=simd_backend)
    kernels_run()
    assert aligner.scan("A" * 600, targets).tolist() == [match * count for count in shared]
    assert {"target lanes 7", "target lanes 8", "target lanes 16"} <= kernels_run()


@pytest.mark.parametrize("case_sensitive", [False, True])
@pytest.mark.parametrize(
    "alphabet", ["ACGTacgt", AMINO_ACIDS + AMINO_ACIDS.lower(), bytes(range(256))]
)
def test_databases_with_many_letters(c_backend, alphabet, case_sensitive):
    rng = random.Random(3)
    letters = alphabet.encode() if isinstance(alphabet, str) else alphabet
    targets = [bytes(rng.choices(letters, k=30)) for _ in range(70)]
    aligner = pa.Aligner(case_sensitive=case_sensitive, backend=c_backend)
    query = targets[0].swapcase()
    assert aligner.scan(query, targets).tolist() == [aligner.score(query, t) for t in targets]
    assert list(aligner.align_pairs(targets, targets)) == [aligner.align(t, t) for t in targets]


@pytest.mark.parametrize("mode", ["local", "infix", "global"])
def test_long_targets_are_cut_into_windows(simd_backend, mode):
    rng = random.Random(4)
    genome = random_sequence(rng, 80_000)
    database = pa.Database(["ACGT", genome, "", genome[:3000]])
    aligner = pa.Aligner(mode, backend=simd_backend)
    # Some straddle the windows' edges, with a gap.
    for start in [*range(940, 1300, 30), 79_900]:
        query = genome[start : start + 40] + genome[start + 60 : start + 100]
        kernels_run()
        scores = aligner.scan(query, database)
        assert mode == "global" or any("target lanes" in name for name in kernels_run())
        assert scores.tolist() == [aligner.score(query, target) for target in database]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    "options",
    [
        {"matrix": "BLOSUM62"},
        {"matrix": "BLOSUM62", "mode": "global", "gap_extend": 0.5},
        {"mode": "infix"},
        {"mode": "semiglobal", "free_ends": ["query_start", "target_end"]},
        {"matrix": pa.Matrix(AMINO_ACIDS, np.eye(20) * 5 - np.tri(20))},
        {"match": 1 / 3},
    ],
    ids=str,
)
def test_all_vs_all(c_backend, options, threads):
    _, sequences = family(random.Random(5), 14, 270, AMINO_ACIDS)
    aligner = pa.Aligner(backend=c_backend, **options)
    table = aligner.all_vs_all(sequences, threads=threads)
    assert table.tolist() == aligner.all_vs_all(sequences, sequences, threads=threads).tolist()
    for row in (0, 100, 271):
        assert table[row].tolist() == [aligner.score(sequences[row], each) for each in sequences]


def test_threads_do_not_change_results():
    model, targets = family(random.Random(6), 400, 600, AMINO_ACIDS)
    aligner, queries = pa.Aligner(matrix="BLOSUM62"), targets[::-1]
    for threads in (2, 7):
        scores = aligner.scan(model, targets, threads=threads)
        assert scores.tolist() == aligner.scan(model, targets).tolist()
        assert aligner.align_pairs(queries, targets, threads=threads) == aligner.align_pairs(
            queries, targets
        )


COLLECTIONS = {
    "generator": iter,
    "bytes": lambda texts: [text.encode() for text in texts],
    "mixed": lambda texts: [texts[0], texts[1].encode(), Seq(texts[2])],
    "S array": lambda texts: np.array(texts, "S"),
    "U array": np.array,
    "object array": lambda texts: np.array(texts, object),
    "uint8 table": lambda texts: np.array([list(t.encode()) for t in texts], np.uint8, order="F"),
    "dict": lambda texts: dict(enumerate(texts)),
    "tokens": lambda texts: [list(text) for text in texts],
    "Database": pa.Database,
}


@pytest.mark.parametrize("form", COLLECTIONS)
def test_every_form_of_collection(form, backend):
    targets = COLLECTIONS[form](["ACGT", "acgA", "TTTT"])
    assert pa.Aligner(backend=backend).scan("ACGT", targets).tolist() == [8, 6, 2]


def test_empty_collections(backend):
    aligner = pa.Aligner(backend=backend)
    assert aligner.scan("ACGT", []).shape == aligner.score_pairs([], []).shape == (0,)
    assert aligner.scan("ACGT", []).dtype == np.int64
    assert aligner.all_vs_all([]).shape == (0, 0)
    assert aligner.all_vs_all(["A"], []).shape == (1, 0)
    assert aligner.all_vs_all(["", ""]).tolist() == [[0, 0], [0, 0]]
    assert all(len(column) == 0 for column in aligner.align_pairs([], []).to_dict().values())


def test_bad_collections(backend):
    aligner = pa.Aligner(matrix="BLOSUM62", backend=backend)
    bad = ["MKV", "", "1MK", "M2"]
    for call in (aligner.score_pairs, aligner.align_pairs, aligner.all_vs_all):
        with pytest.raises(ValueError, match=r"'1' at position 0 .* of target 2:"):
            call(["M"] * 4, bad)
        with pytest.raises(ValueError, match=r"of query 2:"):
            call(bad, ["M"] * 4)
    with pytest.raises(ValueError, match="of target 'c':"):
        aligner.scan("M", pa.Database(bad, ids=list("abcd")), threads=2)
    with pytest.raises(ValueError, match="of the query:"):
        aligner.scan("M?", ["M"] * 99)
    with pytest.raises(ValueError, match="as many queries as targets, not 1 and 2"):
        aligner.align_pairs(["M"], ["M", "K"])
    with pytest.raises(TypeError, match=r"expected a collection .* not one str"):
        aligner.scan("MKV", "MKV")
    with pytest.raises(TypeError, match=r"target 1 is missing \(None\)"):
        aligner.scan("MKV", ["M", None])
    with pytest.raises(ValueError, match="threads must be 1 or more"):
        aligner.scan("MKV", ["M"], threads=0)


def test_alignments_as_columns():
    rng = random.Random(7)
    queries = ["", "A" * 1234, *(random_sequence(rng, 60) for _ in range(9))]
    targets = [mutate(rng, query, 0.2 * (len(query) == 60)) for query in queries]
    found = pa.Aligner("global").align_pairs(queries, targets)
    for name, column in found.to_dict().items():
        assert list(column) == [getattr(alignment, name) for alignment in found]
    assert found[-1] == found[::-1][0] == pa.align(queries[-1], targets[-1], mode="global")
    assert pickle.loads(pickle.dumps(found[2:])) == found[2:]
    with pytest.raises(IndexError):
        found[11]
    with pytest.raises(ValueError, match="read-only"):
        found.scores[0] = 1


def test_a_database_serves_any_aligner_and_pickles(tmp_path):
    _, sequences = family(random.Random(8), 30, 80)
    records = [SeqRecord(Seq(text), id=f"s{k}") for k, text in enumerate(sequences) if text]
    (tmp_path / "db.fa").write_text("".join(f">{r.id} x\n{r.seq}\n" for r in records))
    database = pa.Database.from_file(tmp_path / "db.fa")
    assert database.ids == pa.Database(records).ids == tuple(record.id for record in records)
    for backend in C_BACKENDS:
        for options in ({}, {"matrix": "NUC.4.4"}, {"matrix": "PAM30", "mode": "global"}):
            aligner = pa.Aligner(backend=backend, **options)
            expected = [aligner.score("GATTACA", record) for record in records]
            assert aligner.scan("GATTACA", database).tolist() == expected
    copy = pickle.loads(pickle.dumps(database))
    assert (list(copy), copy.ids) == ([str(record.seq) for record in records], database.ids)
    with pytest.raises(ValueError, match="1 ids for 2 sequences"):
        pa.Database(["A", "C"], ids=["one"])


def test_progress(capsys):
    pa.Aligner().scan("ACGT", ["ACGT"] * 100, progress=True)
    assert "100%" in capsys.readouterr().err
    pa.Aligner().scan("ACGT", ["ACGT"] * 100)
    assert capsys.readouterr().err == ""

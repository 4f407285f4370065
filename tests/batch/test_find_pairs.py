"""`find_pairs` gives entries of `all_vs_all`, and `max_distance` cuts off `edit_distance`."""

import json
import pickle
import random

import numpy as np
import pytest
from support import (
    AMINO_ACIDS,
    kernels_run,
    mutate,
    random_sequence,
    reverse_complement,
    write_fasta,
)

import pairalign as pa
from pairalign.parallel import edit_filter, find_pairs

pytestmark = pytest.mark.filterwarnings("ignore::pairalign.PairalignWarning")
UNIT = {"match": 0, "mismatch": -1, "gap": 1}
SCORINGS = [
    UNIT,
    {**UNIT, "molecule": "nucleotide"},
    {**UNIT, "case_sensitive": True},
    {**UNIT, "band": 1},
    {"match": 0, "mismatch": -0.3, "gap": 0.3},
    {"match": 0, "mismatch": -1, "gap_open": 1, "gap_extend": 3},
    {"match": 2, "mismatch": -3, "gap_open": 7, "gap_extend": 2},
    {"match": 1, "mismatch": 0, "gap": 0},
    {"match": -1, "mismatch": -2, "gap": 1.5},
    {"match": 1 / 3, "mismatch": -1, "gap": 1},
    {"matrix": "BLOSUM62"},
    {"iupac": True},
]


def families(rng, count, length, alphabet="ACGTACGTACGTNa"):
    models = [random_sequence(rng, rng.randint(length // 2, length), alphabet) for _ in range(6)]
    rates = 0, 0.01, 0.03, 0.1
    related = [mutate(rng, rng.choice(models), rng.choice(rates), alphabet) for _ in range(count)]
    return [*related, "", "A", "AC", ""]


def from_table(table, is_self, min_score, top):
    rows = []
    for i, scores in enumerate(table.tolist()):
        own = [
            (i, j, score)
            for j, score in enumerate(scores)
            if (min_score is None or score >= min_score)
            and not (is_self and (j == i or (j < i and top is None)))
        ]
        rows += sorted(own, key=lambda row: -row[2])[:top]
    return rows


def check(aligner, queries, targets, rng, **options):
    table = aligner.all_vs_all(queries, targets)
    nearly_best = np.sort(table, axis=1)[:, -3:].ravel().tolist()
    cutoffs = [*rng.sample(nearly_best, 3), table.max() + 1, float(np.median(table)) + 0.01]
    cases = [(score, None) for score in cutoffs] + [(None, 1), (None, 3), (cutoffs[0], 2)]
    for min_score, top in [*cases, (None, None), (None, 1000)]:
        found = aligner.find_pairs(queries, targets, min_score=min_score, top=top, **options)
        assert found.scores.dtype == table.dtype
        rows = list(zip(*(column.tolist() for column in found), strict=True))
        assert rows == from_table(table, targets is None, min_score, top)


@pytest.mark.parametrize("scoring", SCORINGS, ids=str)
@pytest.mark.parametrize("length", [14, 120])
@pytest.mark.parametrize("always_filters", [False, True])
def test_global_pairs(scoring, length, always_filters, monkeypatch):
    if always_filters:
        # Every third query gives up after five comparisons.
        monkeypatch.setattr(
            edit_filter,
            "_budgets",
            lambda job, lengths, cores, edits, _: (edits < 70) * np.where(lengths % 3, 999, 5),
        )
        monkeypatch.setattr(edit_filter, "_MAX_PAIRS_PER_CALL", 20)
    rng, aligner = random.Random(length), pa.Aligner("global", **scoring)
    sequences = families(rng, 70, length)
    check(aligner, sequences, None, rng)
    check(aligner, sequences[::3], sequences[10:], rng, threads=2)
    amplicons = [f"GATTACA{each}CAT" for each in sequences[:30] + sequences[:3] * 4 + [""]]
    check(aligner, amplicons, None, rng)


@pytest.mark.parametrize("mode", ["local", "semiglobal", "infix", "extend"])
def test_other_modes(mode, c_backend, monkeypatch):
    monkeypatch.setattr(find_pairs, "_MAX_SCORES", 500)
    rng, aligner = random.Random(1), pa.Aligner(mode, matrix="BLOSUM62", backend=c_backend)
    sequences = families(rng, 70, 60, AMINO_ACIDS)
    check(aligner, sequences, None, rng)
    check(aligner, sequences[:5], [*sequences, "".join(sequences) * 2], rng)


def test_work_that_goes_pair_by_pair():
    rng = random.Random(2)
    sequences = families(rng, 6, 8)
    check(pa.Aligner("global", backend="python", **UNIT), sequences, None, rng)
    check(pa.Aligner("global", gap=lambda length: length**0.5), sequences, None, rng)
    check(pa.Aligner("global", **UNIT), [[*each, "end"] for each in sequences], None, rng)


def test_a_strict_cutoff_scans_nothing(monkeypatch):
    monkeypatch.setattr(find_pairs, "score_table", None)
    rng, aligner = random.Random(3), pa.Aligner("global", **UNIT)
    barcodes = [random_sequence(rng, 20) for _ in range(2000)]
    reads = [each[:7] + each[8:] for each in barcodes]
    for options in {"min_score": -1}, {"top": 1}:
        found = aligner.find_pairs(reads, barcodes, **options)
        assert found.target_indices.tolist() == list(range(2000))
    with_primer = ["ACGTTGCAAGGCTTAACCGGATCG" + each for each in barcodes + reads]
    assert len(aligner.find_pairs(with_primer, min_score=-1).scores) == 2000
    copies = aligner.find_pairs(barcodes * 20, top=1).target_indices
    assert copies.tolist() == [*range(2000, 4000), *list(range(2000)) * 19]


def test_later_copies_of_a_target_are_not_searched(monkeypatch):
    searched, real = [], find_pairs.filtered_pairs

    def watched(job, queries, targets, wanted):
        searched.append(len(targets))
        return real(job, queries, targets, wanted)

    monkeypatch.setattr(find_pairs, "filtered_pairs", watched)
    found = pa.Aligner("global", **UNIT).find_pairs(["GATTACA"], ["GATTACA", "CAT"] * 50, top=2)
    assert (found.target_indices.tolist(), searched) == ([0, 2], [4])


def test_a_low_limit_runs_no_kernel(c_backend):
    rng = random.Random(6)
    kernels_run()
    assert pa.edit_distance(*(random_sequence(rng, 500) for _ in "ab"), 5, backend=c_backend) == 6
    assert not kernels_run()


def test_short_lists_of_words_are_read_by_the_binding(c_backend, monkeypatch):
    monkeypatch.setattr("pairalign.explore.classics.encode_pair", None)
    assert pa.edit_distance(["To", "be", "or"], ["to", "be"], backend=c_backend) == 1


def test_edge_cases_and_errors():
    aligner = pa.Aligner("global", matrix="BLOSUM62")
    for sides in ([],), (["AC"],), ([], ["AC"]), (["AC"], []):
        assert [len(column) for column in aligner.find_pairs(*sides, top=1)] == [0, 0, 0]
    found = pickle.loads(pickle.dumps(aligner.find_pairs(["WW", "WW"])))
    assert found.scores.tolist() == [22]
    with pytest.raises(ValueError, match="unknown letter '!'"):
        aligner.find_pairs(["ACDEFGHIK", "ACDE!GHIK"], min_score=50)
    with pytest.raises(ValueError, match="top must be 1 or more"):
        aligner.find_pairs(["AC"], top=0)
    with pytest.raises(ValueError, match="min_score must be a finite"):
        aligner.find_pairs(["AC"], min_score=float("nan"))


@pytest.mark.parametrize("length", [0, 1, 9, 70, 300, 3000])
@pytest.mark.parametrize("options", [{}, {"molecule": "nucleotide"}])
def test_max_distance(length, options, c_backend):
    rng, aligner = random.Random(length), pa.Aligner("global", **UNIT, **options)
    for rate in 0, 0.02, 0.1, 0.2, 0.9:
        query = random_sequence(rng, length, "ACGTACGTN" if rate == 0.02 else "ACGT")
        target = mutate(rng, query, rate) + "G" * rng.choice([0, 0, 5])
        distance = -aligner.score(query, target)
        for limit in 0, distance // 2, max(distance - 1, 0), distance, distance + 1, 10**12, None:
            found = pa.edit_distance(query, target, limit, backend=c_backend, **options)
            assert found == (distance if limit is None else min(distance, limit + 1))


def test_max_distance_for_any_input():
    assert pa.edit_distance("kitten", "sitting", max_distance=1, backend="python") == 2
    assert pa.edit_distance("Ωmega", "ωmegas", max_distance=np.int8(3)) == 1
    assert pa.edit_distance(list(range(900)), list(range(3, 900)), max_distance=2) == 3
    with pytest.raises(ValueError, match="max_distance must be 0 or more"):
        pa.edit_distance("A", "C", max_distance=-1)
    with pytest.raises(TypeError, match="max_distance must be a whole number"):
        pa.edit_distance("A", "C", max_distance=True)


@pytest.mark.parametrize("case_sensitive", [False, True])
def test_lists_of_words(case_sensitive):
    rng = random.Random(4)
    words = ["a", "A", "", "the", "The", "@", "`", "[", "{", "straße", "STRASSE"]
    words[5:5] = (
        "Zz",
        "zZ",
        "longer words",
        "LONGER words",
        "lunger words",
        "a" * 17,
        "b" + "a" * 16,
    )
    options = {**UNIT, "mode": "global", "case_sensitive": case_sensitive}
    for count in [0, 1, 5, 20] * 30 + [128, 129]:
        known = [*words[: rng.randint(2, 18)], *map(str, range(count))]
        pair = [rng.choices(known, k=max(count - rng.randint(0, 1), 0)) for _ in range(2)]
        expected = pa.align(*pair, **options).score
        assert pa.score(*pair, **options) == expected
        assert pa.edit_distance(*map(tuple, pair), case_sensitive=case_sensitive) == -expected


def test_the_commands(run):
    gene = random_sequence(random.Random(5), 40)
    write_fasta("genes", {"a": gene, "b": gene[:-1], "c": reverse_complement(gene), "d": "A" * 40})
    command = "all-vs-all", "genes", "--mode", "global", "--match", 0, "--mismatch", -1, "--gap", 1
    assert run(*command, "--min-score", -2).out == "query_id\ttarget_id\tscore\na\tb\t-1\n"
    both = run(*command, "--top", 1, "--strand", "both", "--value", "identity", "--format", "jsonl")
    assert [list(json.loads(line).values()) for line in both.out.splitlines()[:3]] == [
        ["a", "c", 0, 1],
        ["b", "a", -1, 0.975],
        ["c", "a", 0, 1],
    ]
    assert "not on the identity" in run(*command, "--min-score", 0.9, "--value", "identity").err
    assert run("edit-distance", "--literal", "kitten", "sitting", "--max-distance", 1).out == "2\n"

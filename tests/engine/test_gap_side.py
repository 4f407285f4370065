"""gap_side="right", against the rule as the manual words it and against brute force."""

import pickle
import random

import pytest
from support import (
    ALL_MODES,
    BACKENDS,
    C_BACKENDS,
    check_alignment,
    every_alignment,
    mutate,
    operations_of,
    random_sequence,
    reverse_complement,
    write_fasta,
)

import pairalign as pa

SCORINGS = [
    {"match": 1, "mismatch": -1, "gap": 1},
    {"match": 2, "mismatch": -3, "gap_open": 2, "gap_extend": 0.5},
    {"match": 1, "mismatch": -4, "gap_open": 0, "gap_extend": 1},
]
READ, REFERENCE = "GTCCATCATGGA", "GTCCATCATCATGGA"


def box_of(found):
    return found.query_start, found.query_end, found.target_start, found.target_end


def summary(found):
    path = operations_of(found.cigar).replace("=", "M").replace("X", "M")
    return found.score, *box_of(found), path


def rightmost(aligner, query, target):
    """The latest start; then, walking forward: stop, else a pair, an insertion or a deletion."""

    def rank(found):
        score, query_start, query_end, target_start, target_end, path = found
        ends = (target_end, query_end) if aligner.mode == "extend" else ()
        return -score, ends, -target_start, -query_start, ["MID".index(move) for move in path]

    return min(every_alignment(aligner, query, target), key=rank)


def repetitive_pairs(seed, count, length):
    rng = random.Random(seed)
    queries = [random_sequence(rng, rng.randrange(length), "AAAC") for _ in range(count)]
    return queries, [mutate(rng, query, 0.2, "AC") for query in queries]


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
def test_every_back_end_follows_the_mirrored_rule(mode):
    rng = random.Random(str(mode))
    for scoring in SCORINGS:
        pairs = [[random_sequence(rng, rng.randrange(5), "AC") for _ in "qt"] for _ in range(8)]
        options = {**mode, **scoring, "gap_side": "right"}
        expected = [rightmost(pa.Aligner(**options), *pair) for pair in pairs]
        for backend in BACKENDS:
            aligner = pa.Aligner(backend=backend, **options)
            assert [summary(aligner.align(*pair)) for pair in pairs] == expected
            assert list(map(summary, aligner.align_pairs(*zip(*pairs, strict=True)))) == expected
        assert [summary(pa.align(*map(list, pair), **options)) for pair in pairs] == expected
        if mode["mode"] != "extend":
            for pair, first in zip(pairs, expected, strict=True):
                right = list(map(summary, pa.optimal_alignments(*pair, **options)))
                left = map(summary, pa.optimal_alignments(*pair, **mode, **scoring))
                assert right[0] == first
                assert {each for each in right if each[-1]} == {each for each in left if each[-1]}


@pytest.mark.parametrize("mode", ["local", "global", "semiglobal", "infix", "extend"])
@pytest.mark.parametrize("scoring", [{}, {"band": 3}, {"match": 1 / 3, "gap": 0.7}], ids=str)
def test_batches_equal_single_pairs_and_keep_the_score(mode, scoring):
    if mode == "extend" and "band" in scoring:
        scoring = {"max_memory": 0}
    queries, targets = repetitive_pairs(1, 70, 60)
    reference = pa.Aligner(mode, gap_side="right", backend="python", **scoring)
    expected = list(map(reference.align, queries, targets))
    left = pa.Aligner(mode, **scoring).align_pairs(queries, targets)
    assert [each.score for each in expected] == left.scores.tolist()
    assert expected != list(left)
    for query, target, found in zip(queries, targets, expected, strict=True):
        check_alignment(reference, query, target, found)
    for backend in C_BACKENDS:
        aligner = pa.Aligner(mode, gap_side="right", backend=backend, **scoring)
        assert list(aligner.align_pairs(queries, targets, threads=2)) == expected
        assert list(map(aligner.align, queries, targets)) == expected
        assert len(aligner.align_pairs([], [])) == 0


@pytest.mark.parametrize("mode", ALL_MODES[:9], ids=str)
def test_profiles_and_gap_functions_follow_it(backend, mode):
    options = {**mode, "gap_side": "right", "backend": backend}
    plain = pa.Aligner(match=2, mismatch=-3, gap=2, **options)
    by_function = pa.Aligner(match=2, mismatch=-3, gap=lambda length: 2 * length, **options)
    for query, target in zip(*repetitive_pairs(2, 10, 25), strict=True):
        query += "C"
        rows = [[2 if base == letter else -3 for base in "ACGT"] for letter in query]
        expected = plain.align(query, target)
        assert by_function.align(query, target) == expected
        assert pa.align(pa.PSSM("ACGT", rows), target, gap=2, **options) == expected


def test_a_variant_by_the_three_prime_rule(run):
    aligner = pa.Aligner("global", gap_side="right")
    assert pickle.loads(pickle.dumps(aligner)).align(READ, REFERENCE).cigar == "9=3D3="
    assert aligner != pa.Aligner("global")
    assert "gap_side='right'" in repr(aligner)
    assert "gap_side" not in repr(pa.Aligner())
    for command in "align", "optima":
        flags = "--mode", "global", "--gap-side", "right", "--format", "tsv"
        out = run(command, "--literal", READ, REFERENCE, *flags).out
        assert "9=3D3=" in out.splitlines()[1]


@pytest.fixture
def gene_and_read():
    """The read lacks one CAT of three, after 30 bases."""
    rng = random.Random(3)
    before, after = random_sequence(rng, 29) + "G", "G" + random_sequence(rng, 29)
    return before + "CAT" * 3 + after, before + "CAT" * 2 + after


@pytest.mark.parametrize("method", ["exact", "blast", "fasta"])
@pytest.mark.parametrize("how", [{}, {"circular": True}], ids=str)
def test_a_search_moves_only_the_gaps(c_backend, gene_and_read, method, how):
    gene, read = gene_and_read
    rng = random.Random(4)
    genome = gene.join(random_sequence(rng, 3000) for _ in range(3))
    options = {"method": method, "per_target": 0, "max_evalue": 1e-9, "backend": c_backend, **how}
    reads = [read, reverse_complement(read)]
    left = list(pa.search(reads, [genome], **options))
    right = list(pa.search(reads, [genome], gap_side="right", **options))
    assert [hit.alignment.cigar for hit in left] == ["30=3D36="] * 4
    assert [hit.alignment.cigar for hit in right] == ["36=3D30="] * 4
    assert [box_of(hit) for hit in right] == [box_of(hit) for hit in left]


def test_right_is_along_the_target_on_both_strands(run, gene_and_read):
    gene, read = gene_and_read
    write_fasta("reads.fa", {"plus": read, "minus": reverse_complement(read)})
    write_fasta("gene.fa", {"gene": gene})
    for command in "align", "search":
        flags = "--strand", "both", "--gap-side", "right", "--format", "sam"
        lines = run(command, "reads.fa", "gene.fa", *flags).out.splitlines()
        records = [line.split("\t") for line in lines if line[0] != "@"]
        cigars = [each[5].replace("M", "=") for each in records if each[1] in ("0", "16")]
        assert cigars == ["36=3D30="] * 2


def test_local_hits_start_with_the_best_alignment(backend, gene_and_read):
    gene, read = gene_and_read
    options = {"gap_side": "right", "backend": backend}
    hits = list(pa.local_alignments(read, gene * 2, top=2, **options))
    assert hits[0] == pa.align(read, gene * 2, **options)
    assert [(hit.target_start, hit.cigar) for hit in hits] == [(69, "36=3D30="), (0, "36=3D30=")]


def test_what_cannot_be_mirrored_is_refused():
    with pytest.raises(ValueError, match="use left or right"):
        pa.Aligner(gap_side="3'")
    for name in "band", "xdrop":
        with pytest.raises(ValueError, match=f"does not go with {name}"):
            pa.Aligner("extend", gap_side="right", **{name: 5})
    with pytest.raises(ValueError, match="only with gap_side='left'"):
        pa.optimal_alignments("AC", "AC", mode="extend", gap_side="right")


def test_errors_count_along_the_sequence_as_given(backend):
    options = {"matrix": "NUC.4.4", "gap_side": "right", "backend": backend}
    for call in pa.align, pa.optimal_alignments, pa.local_alignments:
        with pytest.raises(ValueError, match="'!' at position 1"):
            call("A!CCC", "ACCC", **options)
    with pytest.raises(ValueError, match="'!' at position 1"):
        pa.Aligner(**options).align_pairs(["A!CCC"], ["ACCC"])

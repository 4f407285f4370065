"""Oracles that share no code with pairalign, and builders of test input."""

import itertools
import os
import re
import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from Bio import Align
from Bio.Align import substitution_matrices

import pairalign as pa

BACKENDS = pa.backends()
C_BACKENDS = [name for name in BACKENDS if name != "python"]
SIMD_BACKENDS = [name for name in C_BACKENDS if name != "scalar"]
needs_c = pytest.mark.skipif(not C_BACKENDS, reason="needs the C extension")
ENDS = ("query_start", "query_end", "target_start", "target_end")
ALL_MODES = [{"mode": mode} for mode in ("local", "global", "infix", "extend")] + [
    {"mode": "semiglobal", "free_ends": ends}
    for count in range(5)
    for ends in itertools.combinations(ENDS, count)
]
EXAMPLES = Path(pa.__file__).parent / "examples"
AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"


def kernels_run():
    from pairalign.engine import _native

    return _native.take_kernels()


def random_sequence(rng, length, alphabet="ACGT"):
    return "".join(rng.choices(alphabet, k=length))


def mutate(rng, sequence, rate, alphabet="ACGT"):
    """Substitutions, insertions and deletions in equal parts."""
    pieces = []
    for letter in sequence:
        if rng.random() < rate:
            letter = rng.choice([rng.choice(alphabet), "", letter + rng.choice(alphabet)])
        pieces.append(letter)
    return "".join(pieces)


def free_ends_of(aligner):
    if aligner.mode == "infix":
        return ("target_start", "target_end")
    return aligner.free_ends or ()


def operations_of(cigar):
    assert re.fullmatch(r"([1-9]\d*[=XID])*", cigar)
    assert not re.search(r"([=XID])\d+\1", cigar)
    return "".join(op * int(count) for count, op in re.findall(r"(\d+)(\D)", cigar))


def is_match(matrix, letter, other):
    if matrix is None or letter != other:
        return letter == other
    scores = {matrix[letter, column] for column in matrix.alphabet}
    return len(scores) > 1 or min(scores) >= 0


def score_columns(aligner, query, target, operations):
    """The exact score of operations that use up both sequences."""
    total, i, j, before = Fraction(0), 0, 0, None
    for operation in operations:
        if operation in "ID":
            total -= Fraction(str(aligner.gap_extend if operation == before else aligner.gap_open))
        elif aligner.matrix is not None:
            total += Fraction(str(aligner.matrix[query[i], target[j]]))
        else:
            total += Fraction(str(aligner.match if query[i] == target[j] else aligner.mismatch))
        if operation in "=X":
            assert (operation == "=") == is_match(aligner.matrix, query[i], target[j])
        i, j, before = i + (operation != "D"), j + (operation != "I"), operation
    assert (i, j) == (len(query), len(target))
    return total


def may_start(aligner, i, j):
    free = free_ends_of(aligner)
    on_edge = (i == 0 or "query_start" in free) and (j == 0 or "target_start" in free)
    return aligner.mode == "local" or (on_edge and (i == 0 or j == 0))


def may_end(aligner, left_in_query, left_in_target):
    free = free_ends_of(aligner)
    i, j = left_in_query, left_in_target
    on_edge = (i == 0 or "query_end" in free) and (j == 0 or "target_end" in free)
    return aligner.mode in ("local", "extend") or (on_edge and (i == 0 or j == 0))


def check_alignment(aligner, query, target, hit):
    """The CIGAR is well formed, fits the mode and earns the score."""
    assert may_start(aligner, hit.query_start, hit.target_start)
    assert may_end(aligner, len(query) - hit.query_end, len(target) - hit.target_end)
    earned = score_columns(
        aligner,
        query[hit.query_start : hit.query_end],
        target[hit.target_start : hit.target_end],
        operations_of(hit.cigar),
    )
    if isinstance(hit.score, int):
        assert earned == hit.score
    else:
        assert abs(earned - Fraction(hit.score)) <= 1e-9 * max(1, abs(earned))


def every_path(m, n):
    if m == n == 0:
        yield ""
    for operation, i, j in (("M", m - 1, n - 1), ("I", m - 1, n), ("D", m, n - 1)):
        if i >= 0 and j >= 0:
            yield from (path + operation for path in every_path(i, j))


def every_alignment(aligner, query, target):
    """(score, query_start, query_end, target_start, target_end, operations) of all alignments."""
    m, n = len(query), len(target)
    for i0, i1 in itertools.combinations_with_replacement(range(m + 1), 2):
        for j0, j1 in itertools.combinations_with_replacement(range(n + 1), 2):
            if may_start(aligner, i0, j0) and may_end(aligner, m - i1, n - j1):
                for path in every_path(i1 - i0, j1 - j0):
                    score = score_columns(aligner, query[i0:i1], target[j0:j1], path)
                    yield score, i0, i1, j0, j1, path


def brute_force(aligner, query, target):
    """The one alignment that the documented tie rule picks."""

    def rank(found):
        score, _, query_end, _, target_end, path = found
        return -score, target_end, query_end, ["MID".index(move) for move in reversed(path)]

    return min(every_alignment(aligner, query, target), key=rank)


def biopython_aligner(aligner):
    """Biopython's first sequence is our query here, so its deletions are our insertions."""
    oracle = Align.PairwiseAligner(mode="local" if aligner.mode == "local" else "global")
    if aligner.matrix is None:
        oracle.match_score, oracle.mismatch_score = aligner.match, aligner.mismatch
    else:
        scores = np.array(aligner.matrix.array, dtype=float)
        oracle.substitution_matrix = substitution_matrices.Array(aligner.matrix.alphabet, 2, scores)
    oracle.open_gap_score, oracle.extend_gap_score = -aligner.gap_open, -aligner.gap_extend
    gaps = ("left_deletion", "right_deletion", "left_insertion", "right_insertion")
    for end in free_ends_of(aligner):
        setattr(oracle, f"{gaps[ENDS.index(end)]}_score", 0)
    return oracle


def biopython_score(aligner, query, target):
    """None where Biopython has no answer: for empty input, and in extend mode unless tiny."""
    if not query or not target:
        return None
    oracle = biopython_aligner(aligner)
    if aligner.mode == "semiglobal":
        # With linear gaps and a free end, Biopython's score() can miss what align() finds.
        return oracle.align(query, target).score
    if aligner.mode != "extend":
        return oracle.score(query, target)
    if len(query) * len(target) > 400:
        return None
    ends = itertools.product(range(1, len(query) + 1), range(1, len(target) + 1))
    return max(0, *(oracle.score(query[:i], target[:j]) for i, j in ends))


def cross_check(query, target, backends=BACKENDS, **options):
    """Hold the back ends to the last one, to Biopython, and to the CIGAR. Returns the alignment."""
    reference = pa.Aligner(backend=backends[-1], **options)
    expected = reference.align(query, target)
    check_alignment(reference, query, target, expected)
    if reference.band is None and reference.xdrop is None:
        outside = biopython_score(reference, query, target)
        assert outside is None or abs(outside - expected.score) <= 1e-6 * max(1, abs(outside))
    for backend in backends[:-1]:
        aligner = pa.Aligner(backend=backend, **options)
        assert aligner.align(query, target) == expected, backend
        score = aligner.score(query, target)
        assert (score, type(score)) == (expected.score, type(expected.score)), backend
    return expected


def reverse_complement(bases):
    return bases[::-1].translate(str.maketrans("ACGTacgt", "TGCAtgca"))


def write_fasta(path, sequences):
    Path(path).write_text("".join(f">{name}\n{letters}\n" for name, letters in sequences.items()))
    return path


def needs(program):
    """Skips a test where an outside program is missing. CI installs them all, and never skips."""
    is_missing = shutil.which(program) is None and not os.environ.get("CI")
    return pytest.mark.skipif(is_missing, reason=f"needs {program}")


def mixed_work(aligner, database, query):
    """A scan, a trace and a search. It is here so that spawned processes can import it."""
    hits = pa.search(query, database, method="blast", top=2, backend=aligner.backend)
    return (
        aligner.scan(query, database, threads=2).tolist(),
        aligner.align(query, database[0]),
        list(hits),
    )

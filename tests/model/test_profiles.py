"""A position-specific scoring matrix as the query."""

import gzip
import json
import math
import pickle
import random
import subprocess

import numpy as np
import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ALL_MODES,
    BACKENDS,
    EXAMPLES,
    kernels_run,
    mutate,
    needs,
    random_sequence,
    write_fasta,
)

import pairalign as pa
from pairalign.cli import main

POSITIONS = "0123456789bdefhijklm"  # a letter of its own for each position of a short profile


@settings(max_examples=200)
@given(
    strategies.modes,
    st.integers(0, 2**32),
    st.sampled_from([1, 0.5, 999, 1 / 3]),
    st.sampled_from([None, 0]),
)
def test_a_profile_equals_a_matrix_with_a_letter_for_each_position(mode, seed, unit, budget):
    rng = random.Random(seed)
    scores = (
        np.array([[rng.randint(-5, 5) for _ in "ACGT"] for _ in range(rng.randint(1, 20))]) * unit
    )
    profile, query = pa.PSSM("ACGT", scores), POSITIONS[: len(scores)]
    square = np.zeros((24, 24))
    square[: len(scores), 20:] = scores
    options = {"gap_open": rng.randint(0, 6), "gap_extend": rng.randint(0, 2), **mode}
    target = mutate(rng, profile.consensus, 0.3) + random_sequence(rng, rng.randint(0, 9))
    expected = pa.align(
        query, target, matrix=pa.Matrix(POSITIONS + "ACGT", square), backend="python", **options
    )
    hits = {
        pa.align(profile, target, backend=name, max_memory=budget, **options) for name in BACKENDS
    }
    (hit,) = hits
    assert (hit.score, hit.positives) == (expected.score, expected.positives)
    assert hit.coordinates.tolist() == expected.coordinates.tolist()
    assert hit.matches == sum(map(str.__eq__, hit.aligned_query, hit.aligned_target))


@pytest.mark.parametrize("mode", ALL_MODES[:4], ids=str)
def test_a_profile_of_a_matrixs_rows_scans_like_the_sequence_on_simd(simd_backend, mode):
    query, matrix = next(pa.read(EXAMPLES / "query.fasta")).sequence * 2, pa.Matrix.load("BLOSUM62")
    profile = pa.PSSM(matrix.alphabet, matrix.array[list(map(matrix.alphabet.index, query))], query)
    database = pa.Database.from_file(EXAMPLES / "proteins.fasta")
    aligner = pa.Aligner(matrix=matrix, backend=simd_backend, **mode)
    kernels_run()
    scores, hit = aligner.scan(profile, database, threads=2), aligner.align(profile, database[7])
    kinds = {name.split()[0] for name in kernels_run()}
    assert kinds == {"difference" if mode == {"mode": "global"} else "target", "striped"}
    assert scores.tolist() == aligner.scan(query, database).tolist()
    assert hit == aligner.align(query, database[7]) == pa.align(profile, database[7], **mode)


def test_from_aligned_sequences():
    profile = pa.PSSM.from_alignment(["AC-GT", "AC-GA", "aCTGN", "AT-GU"], pseudocount=1)
    assert (profile.alphabet, profile.consensus) == ("ACGT", "ACGT")
    half_bits = [round(2 * math.log2((count + 1) / 8 / 0.25)) for count in (0, 3, 0, 1)]
    assert profile.array[1].tolist() == half_bits == [-2, 2, -2, 0]
    assert pa.score(profile, "TTACGUN") == 3 + 2 + 3 + 2
    assert pickle.loads(pickle.dumps(profile)) == profile
    rare_a = pa.PSSM.from_alignment(
        ["A"], pseudocount=1, background={"A": 1, "C": 5, "G": 5, "T": 5}
    )
    assert rare_a.array[0, 0] == round(2 * math.log2(1.25 / 5 * 16))


@pytest.mark.parametrize("rows", [1, 2, 3, 50])
def test_by_default_chance_scores_below_zero(rows):
    for letters in ("MKVLWHEF", "GATTACA"):
        profile = pa.PSSM.from_alignment({f"row{k}": letters for k in range(rows)})
        assert profile.consensus == letters
        assert profile.array.mean() < -0.5
    with pytest.warns(UserWarning, match="lower the pseudocount"):
        pa.PSSM.from_alignment(["MKVLWHEF"] * rows, pseudocount=rows)


def test_gaps_cost_the_same_in_every_call():
    profile, target = pa.PSSM("AC", [[5, -9], [-9, 5]]), "AAAC"
    for gaps, expected in (({}, -3), ({"gap_open": 7, "gap_extend": 2}, 1), ({"gap_open": 7}, 2)):
        aligner = pa.Aligner("global", **gaps)
        assert pa.score(profile, target, mode="global", **gaps) == expected
        assert pa.scan(profile, [target], mode="global", **gaps).tolist() == [expected]
        assert pickle.loads(pickle.dumps(aligner)).align(profile, target).score == expected


def test_the_command_reads_aligned_files_as_people_save_them(tmp_path, capsys):
    def run(content, *flags, status=0):
        (tmp_path / "rows").write_bytes(content)
        assert main(["profile", str(tmp_path / "rows"), str(target), *flags]) == status
        return capsys.readouterr()

    target = write_fasta(tmp_path / "t", {"t": "WWGHKCGAWW"})
    rows = b">a\nGHKCGA\n>b\nGH-CGA\n>c\nGNKCGA\n"
    flags = "--molecule", "protein", "--mode", "semiglobal", "--format", "fasta"
    expected = run(rows, *flags).out
    assert expected.splitlines()[1::2] == ["--GHKCGA--", "WWGHKCGAWW"]
    for content in (gzip.compress(rows, mtime=0), b"; a comment\n" + rows, b"My family\n" + rows):
        assert run(content, *flags).out == expected
    assert "rows: row 'd' has 1 columns" in run(rows + b">d\nG\n", status=1).err


@needs("psiblast")
def test_psiblasts_file_gives_its_scores(tmp_path, capsys):
    query, proteins = EXAMPLES / "query.fasta", EXAMPLES / "proteins.fasta"
    subprocess.run(
        ["makeblastdb", "-in", proteins, "-dbtype", "prot", "-out", tmp_path / "db"], check=True
    )
    command = [
        "psiblast",
        "-query",
        query,
        "-db",
        tmp_path / "db",
        "-num_iterations",
        "2",
        "-comp_based_stats",
        "0",
    ]
    command += ["-out_ascii_pssm", tmp_path / "pssm", "-outfmt", "6 sseqid score"]
    rows = [line.split() for line in subprocess.check_output(command, text=True).splitlines()]
    second_round = {row[0]: int(row[1]) for row in rows if len(row) == 2}
    profile = pa.PSSM.from_file(tmp_path / "pssm")
    assert profile.consensus == next(pa.read(query)).sequence
    capsys.readouterr()
    assert (
        main(["profile", str(tmp_path / "pssm"), str(proteins), "--top", "8", "--format", "jsonl"])
        == 0
    )
    found = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [hit["score"] for hit in found] == [second_round[hit["target_id"]] for hit in found]
    assert len(found) == 8
    (tmp_path / "cut").write_text("".join((tmp_path / "pssm").read_text().splitlines(True)[:50]))
    with pytest.raises(ValueError, match="cut short"):
        pa.PSSM.from_file(tmp_path / "cut")


def test_bad_input(tmp_path, backend):
    profile = pa.PSSM("ACGT", np.eye(4))
    for call, error, message in [
        (lambda: pa.PSSM("ACGT", np.eye(3)), ValueError, "positions x 4"),
        (lambda: pa.PSSM("ACGT", np.eye(4), "AC"), ValueError, "4 letters"),
        (lambda: pa.PSSM.from_alignment(["AC", "A"]), ValueError, "row 1 has 1 columns"),
        (lambda: pa.PSSM.from_alignment(["AC"], pseudocount=0), ValueError, "above 0"),
        (lambda: pa.PSSM.from_alignment(["--"]), ValueError, "mostly gaps"),
        (lambda: pa.PSSM.from_alignment(["A"], background=[1]), TypeError, "dict by letter"),
        (lambda: pa.PSSM.from_alignment(["MK?"]), ValueError, r"'\?' at position 2 of row 0"),
        (
            lambda: pa.PSSM.from_file(write_fasta(tmp_path / "a", {"a": "A"})),
            ValueError,
            "not a profile",
        ),
        (lambda: pa.score(profile, "AE", backend=backend), ValueError, "'E' .* of the target"),
        (lambda: pa.score("A", profile, backend=backend), TypeError, "only be the query"),
        (lambda: pa.score(profile, "A", match=1), ValueError, "contradict"),
        (lambda: pa.score(profile, "A", gap=math.sqrt), ValueError, "not a gap function"),
        (lambda: pa.table(profile, "A"), TypeError, "only be the query of score"),
    ]:
        with pytest.raises(error, match=message):
            call()

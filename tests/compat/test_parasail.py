"""The same calls on parasail and on our drop-in."""

import inspect
import pickle
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import parasail as original
import pytest
from support import kernels_run, mutate, random_sequence

import pairalign as pa
from pairalign.compat import parasail as ours
from pairalign.text import shortcuts

BOTH = original, ours
NAMES = [name for name in dir(original) if re.match("(nw|sw|sg)($|_(?!banded))", name)]
MODES = [name for name in NAMES if re.fullmatch("nw|sw|sg(_[qd][bex])*", name)]
ARRAYS = [
    f"{layer}_{part}"
    for layer in ("score", "matches", "similar", "length")
    for part in ("table", "row", "col")
]
PROTEINS = [r.sequence for r in pa.read(Path(pa.__file__).parent / "examples" / "proteins.fasta")]


def dna(module, match=2, mismatch=-3):
    return module.matrix_create("ACGT", match, mismatch)


def fields(result, name):
    found = {
        field: getattr(result, field, None)
        for field in ("score", "end_query", "end_ref", "len_query", "len_ref", "saturated")
    }
    found["stats"] = [getattr(result, field, None) for field in ("matches", "similar", "length")]
    for array in ARRAYS:
        if array.startswith("score") or "stats" in name:
            cells = getattr(result, array, None)
            found[array] = None if cells is None else (cells.dtype, cells.tolist())
    if "trace" in name:
        cigar, rows = result.cigar, result.traceback
        text, begins = cigar.decode, [cigar.beg_query, cigar.beg_ref]
        stray = re.match(rb"(\d+)([ID])", text)
        if name.startswith("sw") and stray and isinstance(result, original.Result):
            text = text[stray.end() :]
            begins[stray[2] == b"D"] += int(stray[1])
        found["trace"] = text, begins, rows.query, rows.comp, rows.ref
    return found


def call(module, name, query, ref, gaps, matrix):
    if "profile" not in name:
        result = getattr(module, name)(query, ref, *gaps, matrix)
        return fields(result, name)
    kind = "_stats" if "stats" in name else ""
    profile = getattr(module, f"profile_create{kind}_{name.split('_')[-1]}")(query, matrix)
    return fields(getattr(module, name)(profile, ref, *gaps), name)


def random_pair(rng, longest, alphabet="ACGT"):
    query = random_sequence(rng, rng.randint(1, longest), alphabet)
    other = random_sequence(rng, rng.randint(1, longest), alphabet)
    return query, rng.choice([mutate(rng, query, 0.3, alphabet) or "A", other])


def test_every_name_gives_parasails_result():
    assert set(NAMES) == {name for name in dir(ours) if re.match("(nw|sw|sg)($|_(?!ban))", name)}
    for name in NAMES:
        pair = "TTACGTTAC", "ACGTCTACGG"
        # Some of parasail's vector functions for tables crash, so its scalar ones stand in.
        scalar = re.sub("_(striped|scan|diag).*", "", name)
        expected = call(original, scalar, *pair, (3, 1), dna(original))
        assert call(ours, name, *pair, (3, 1), dna(ours)) == expected, name
        keywords = [list(inspect.signature(getattr(module, name)).parameters) for module in BOTH]
        assert keywords[0] == keywords[1]


def test_random_parameters_on_each_backend(backend, monkeypatch):
    monkeypatch.setenv("PAIRALIGN_BACKEND", backend)
    rng = random.Random(backend)
    for _ in range(250 if backend == "python" else 1000):
        mode = rng.choice([*MODES, "sw", "sw", "nw", "sg"])
        name = mode + rng.choice(["", "_trace", "_trace", "_stats", "_stats_table", "_rowcol"])
        pair = random_pair(rng, 14 if backend == "python" else 50, rng.choice(["ACGT", "ACacNR-"]))
        gaps, scores = (
            (rng.randint(0, 6), rng.randint(0, 3)),
            (rng.randint(1, 5), -rng.randint(0, 4)),
        )
        matrices = [dna(module, *scores).copy() for module in BOTH]
        for matrix in matrices:  # an edit also drops the engines of other back ends
            matrix[0, 1] = 1
        expected = call(original, name, *pair, gaps, matrices[0])
        assert call(ours, name, *pair, gaps, matrices[1]) == expected, (name, pair, gaps, scores)


@pytest.mark.parametrize("kernel", ["", "_striped_32", "_scan_32", "_diag_32"])
def test_real_proteins(kernel):
    rng = random.Random(kernel)
    for _ in range(120):
        query = rng.choice(PROTEINS)[:400]
        ref = rng.choice([rng.choice(PROTEINS)[:400], mutate(rng, query, 0.4, "ARNDUXB*")])
        name = (
            rng.choice(["sw", "nw", "sg", "sg_dx"]) + rng.choice(["", "_trace", "_stats"]) + kernel
        )
        matrix = rng.choice(["blosum62", "pam250"])
        expected, found = (call(m, name, query, ref, (11, 1), getattr(m, matrix)) for m in BOTH)
        assert found == expected, (name, query, ref)


@pytest.mark.parametrize("unit", [1, 400])
def test_tables_in_lanes_of_both_widths(simd_backend, unit, monkeypatch):
    monkeypatch.setenv("PAIRALIGN_BACKEND", simd_backend)
    rng = random.Random(simd_backend)
    for _ in range(150):
        name = rng.choice(MODES) + rng.choice(["", "_stats"]) + rng.choice(["_table", "_rowcol"])
        pair, extend = random_pair(rng, rng.choice([9, 40, 140]), "ACGTN"), rng.randint(0, 2) * unit
        gaps, scores = (extend + rng.randint(0, 4) * unit, extend), (2 * unit, -unit - 1)
        matrices = [dna(module, *scores).copy() for module in BOTH]
        for matrix in matrices:
            matrix[0, 1] = 1
        expected = call(original, name, *pair, gaps, matrices[0])
        kernels_run()
        assert call(ours, name, *pair, gaps, matrices[1]) == expected, (name, pair, gaps)
        assert "striped grid" in kernels_run()


def test_rows_and_counts_without_the_compiled_short_cuts(monkeypatch):
    monkeypatch.setattr(shortcuts, "native", None)
    rng = random.Random(6)
    for _ in range(200):
        name, pair = (
            rng.choice(MODES) + rng.choice(["_trace", "_stats"]),
            random_pair(rng, 30, "ACacN-"),
        )
        expected, found = (call(module, name, *pair, (3, 1), dna(module)) for module in BOTH)
        assert found == expected, (name, pair)


@pytest.mark.parametrize("is_labelled", [True, False])
def test_position_specific_files(backend, is_labelled, tmp_path, monkeypatch):
    monkeypatch.setenv("PAIRALIGN_BACKEND", backend)
    rng, path = random.Random(backend), tmp_path / "profile.txt"
    for length in 1, 4, 11, 40:
        query = "T" + random_sequence(rng, length - 1)
        rows = [[each] * is_labelled + [rng.randint(-4, 5) for _ in "ACGT"] for each in query]
        path.write_text(
            "# made up\n A C G T\n" + "".join(" ".join(map(str, r)) + "\n" for r in rows)
        )
        theirs, mine = (module.Matrix(str(path)) for module in BOTH)
        mine = pickle.loads(pickle.dumps(mine))
        assert (mine.size, mine.max, mine.min) == (theirs.size, theirs.max, theirs.min)
        for output in ["", "_trace", "_stats", "_stats_table", "_rowcol"] * 4:
            name, gaps = (
                rng.choice(["sw", "nw", "sg", "sg_db"]) + output,
                rng.choice([(3, 1), (1, 2)]),
            )
            ref = random_sequence(rng, rng.randint(1, 30), "ACGTaN")
            expected = call(original, name, query, ref, gaps, theirs)
            assert call(ours, name, query, ref, gaps, mine) == expected, (name, query, ref, gaps)
    assert (
        ours.sw_striped_16("A", ref, 3, 1, mine).score
        == original.sw(query, ref, 3, 1, theirs).score
    )
    with pytest.raises(ValueError, match="s1 has 1 letters, but the matrix has 40 positions"):
        ours.sw_trace("A", ref, 3, 1, mine)
    path.write_text(" A C\nA 1 2\nA 1\n")
    with pytest.raises(ValueError, match="row 2 must have 2 whole numbers"):
        ours.Matrix(str(path))


def test_long_dna():
    rng = random.Random(3)
    query = random_sequence(rng, 2500)
    ref = random_sequence(rng, 90) + mutate(rng, query[200:], 0.1)
    for name in "nw_trace", "sg_trace", "sw_trace", "sg_qx_stats":
        expected, found = (call(m, name, query, ref, (5, 2), m.dnafull) for m in BOTH)
        assert found == expected, name


def described(matrix):
    return (
        matrix.name,
        matrix.size,
        matrix.max,
        matrix.min,
        matrix.matrix.tolist(),
        [*matrix.mapper],
    )


def test_named_matrices():
    names = [name for name in dir(original) if isinstance(getattr(original, name), original.Matrix)]
    assert len(names) == 67
    for name in names:
        assert described(getattr(ours, name)) == described(getattr(original, name))
    assert described(ours.Matrix("pam30")) == described(original.pam30)
    for name in "nuc44", "dnafull":
        expected, found = (
            call(m, "nw_trace", "AUXU*", "ATXZ*", (9, 1), getattr(m, name)) for m in BOTH
        )
        assert found == expected


@pytest.mark.parametrize("case_sensitive", [False, True])
@pytest.mark.parametrize("last", "*T")
def test_matrices_from_files_and_edits(tmp_path, case_sensitive, last):
    path = tmp_path / "matrix.txt"
    path.write_text(f"# odd\n  A c {last}\nA 4 2 -3\nc -4 5 -6\n{last} -1 -8 3\n")
    loaded = [module.Matrix(str(path), case_sensitive) for module in BOTH]
    created = [module.matrix_create("ACgt", 2, -1, case_sensitive) for module in BOTH]
    edited = [module.blosum62.copy() for module in BOTH]
    for matrix in edited:
        matrix[4], matrix[1:3, 0], matrix[0, 2:9:2], matrix[5:7, 5:7] = 2, -9, 3, 1
        matrix.set_value(0, 4, 20)
    rng = random.Random(4)
    for theirs, mine in loaded, created, edited:
        assert described(mine) == described(theirs)
        for kernel in ["", "_scan", "_scan_32", "_striped_32", "_diag_32"] * 8:
            name, pair = (
                rng.choice(["nw_trace", "nw_stats"]) + kernel,
                random_pair(rng, 20, "AaCcTN"),
            )
            assert call(ours, name, *pair, (30, 9), mine) == call(
                original, name, *pair, (30, 9), theirs
            ), name
    assert described(ours.blosum62) == described(original.blosum62)


def test_an_edit_reaches_later_calls_and_not_earlier_results():
    matrix = dna(ours)
    before = ours.nw_trace("A", "C", 9, 9, matrix)
    matrix[0, 1] = 7
    assert ours.nw("A", "C", 9, 9, matrix).score == 7
    assert (before.score, before.traceback.comp, dna(ours).matrix[0, 1]) == (-3, ".", -3)


@pytest.mark.parametrize(
    "options",
    [{}, {"case_sensitive": True}, {"alphabet_aliases": "TU"}, {"alphabet_aliases": "tu"}],
)
def test_cigars_and_tracebacks(options):
    def shown(module):
        result = module.sg_trace(
            s1="GGAcGTuTAC", s2="ACGUtTCAC", open=3, extend=1, matrix=dna(module)
        )
        cigar, rows = result.get_cigar(**options), result.get_traceback("*", "+", "x", **options)
        runs = [(cigar.decode_len(int(run)), cigar.decode_op(int(run))) for run in cigar.seq]
        return cigar.decode, cigar.len, cigar.seq.dtype, runs, rows.comp, result.query, result.ref

    assert shown(ours) == shown(original)


def test_defaults_for_the_process():
    def shown(module):
        module.set_case_sensitive(True)
        module.set_alphabet_aliases("TU")
        try:
            return call(module, "nw_trace", "AcGT\xe9", "ACGU\xe9", (5, 1), dna(module))
        finally:
            module.set_case_sensitive(False)
            module.set_alphabet_aliases(None)

    assert shown(ours) == shown(original)


def test_banded_and_ssw():
    def results(module, query, ref, gaps, k):
        matrix = dna(module)
        banded = module.nw_banded(query, ref, *gaps, k, matrix)
        found = [banded.score, banded.end_query, banded.end_ref]
        profile = module.ssw_init(query, matrix, 2)
        for r in module.ssw(query, ref, *gaps, matrix), module.ssw_profile(profile, ref, *gaps):
            found += [r.score1, r.read_begin1, r.read_end1, r.ref_begin1, r.ref_end1]
            found += [r.cigarLen, r.cigar.tolist()]
        return found

    rng = random.Random(5)
    for _ in range(500):
        arguments = *random_pair(rng, 40), (rng.randint(3, 6), rng.randint(1, 2)), rng.randint(1, 6)
        assert results(ours, *arguments) == results(original, *arguments), arguments


@pytest.mark.parametrize("text", [">a b c\nACGT\nac\n>d\nGG\n", "@a b\nACG\n+\nIII\n@c\nT\n+\n#\n"])
def test_sequence_files(tmp_path, text):
    def content(module):
        file = module.sequences_from_file(str(path))
        records = [file[0], file[-1]]
        listed = [(r.name, r.comment, r.seq, r.qual, len(r), r[0], r[-1]) for r in records]
        return (
            listed,
            len(file),
            file.characters,
            file.shortest,
            file.longest,
            file.mean,
            file.stddev,
        )

    path = tmp_path / "sequences"
    path.write_text(text)
    assert content(ours) == content(original)
    assert len(list(ours.sequences_from_file(path))) == 2


def test_right_where_parasail_is_wrong():
    matrix = dna(ours)
    result = ours.sw_striped_8("A" * 300, "A" * 300, 3, 1, matrix)
    assert (result.score, result.saturated) == (600, False)
    result = ours.nw_table_scan_16("AAA", "AAA", 3, 1, dna(ours, 2**31))
    assert result.score == result.score_table[2, 2] == 3 * 2**31
    assert ours.sw_trace_striped_16("AAA", "CCC", 3, 1, matrix).score == 0
    cigar = ours.sw_trace("TTACGTT", "ACGCC", 3, 1, matrix).cigar
    assert (cigar.decode, cigar.beg_query, cigar.beg_ref) == (b"3=", 2, 0)
    rng = random.Random(6)
    for gaps in [(1, 1), (1, 3)] * 100:
        pair = random_pair(rng, 60)
        expected = original.sw(*pair, *gaps, dna(original)).score
        assert ours.sw_striped_16(*pair, *gaps, matrix).score == expected


@pytest.mark.parametrize("gaps", [(3, 1), (1, 2)])
def test_empty_sequences(backend, monkeypatch, gaps):
    monkeypatch.setenv("PAIRALIGN_BACKEND", backend)
    matrix = dna(ours)
    matrix[0, 0] = 2
    for mode in MODES:
        for query, ref, side, gap in (
            ("", "ACG", "d", b"3D"),
            ("ACG", "", "q", b"3I"),
            ("", "", "", b""),
        ):
            is_free = mode in ("sw", "sg") or f"_{side}" in mode or not gap
            score = 0 if is_free else -gaps[0] - 2 * gaps[1]
            for output in "", "_stats_table", "_stats_rowcol", "_trace":
                result = getattr(ours, mode + output)(query, ref, *gaps, matrix)
                assert result.score == score
            assert result.cigar.decode == (b"" if mode == "sw" else gap)
            assert len(result.traceback.comp) == (3 if gap and mode != "sw" else 0)
    assert ours.ssw("", "A", *gaps, matrix).score1 == 0


@pytest.mark.parametrize(
    "wrong",
    [
        lambda p: p.sw("A", "A", 1.0, 1, p.pam30),
        lambda p: p.sw("A", "A", 1, "1", p.pam30),
        lambda p: p.sw("A", "A", -1, 1, p.pam30).score,
        lambda p: p.sw(None, "A", 1, 1, p.pam30),
        lambda p: p.sw("A", ["A"], 1, 1, p.pam30),
        lambda p: p.sw("\u0100", "A", 1, 1, p.pam30),
        lambda p: p.sw("A", "A", 1, 1, "pam30"),
        lambda p: p.sw("A", "A", 1, 1, None).score,
        lambda p: p.sw("A", "A", 1, 1),
        lambda p: p.sw("A", "A", 1, 1, p.pam30).cigar,
        lambda p: p.sw_stats("A", "A", 1, 1, p.pam30).traceback,
        lambda p: p.sw_trace("A", "A", 1, 1, p.pam30).matches,
        lambda p: p.sw_table("A", "A", 1, 1, p.pam30).length_table,
        lambda p: p.sw_scan_profile_16("A", "A", 1, 1),
        lambda p: p.nw_banded("A", "A", 1, 1, 0, p.pam30).score,
        lambda p: p.matrix_create("AC", 1.5, -1),
        lambda p: p.Matrix("no such matrix"),
        lambda p: p.pam30.copy().__setitem__((1, 2, 3), 0),
        lambda p: p.pam30.matrix.fill(0),
        lambda p: p.sw_striped_12,
    ],
)
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_wrong_calls_raise_parasails_types(wrong):
    def raised(module):
        module.sw("A", "A", 1, 1, module.pam30)  # so that 1.0 could find the engine of 1
        try:
            wrong(module)
        except Exception as error:
            return type(error)

    assert raised(ours) is raised(original) is not None


def test_edits_that_parasail_ignores_are_errors():
    with pytest.raises(ValueError, match="copy"):
        ours.blosum62[0, 0] = 1
    with pytest.raises(IndexError, match="outside"):
        dna(ours)[5, 0] = 1


def test_pickles():
    def copied(thing):
        return pickle.loads(pickle.dumps(thing))

    profile = copied(ours.profile_create_16("HEAGAWGHEE", ours.blosum50))
    for name in "sg_trace", "sw_stats_table":
        result = copied(getattr(ours, f"{name}_scan_profile_16"))(profile, "PAWHEAE", 10, 1)
        expected = call(original, name, "HEAGAWGHEE", "PAWHEAE", (10, 1), original.blosum50)
        assert fields(copied(result), name) == fields(result, name) == expected
        assert fields(copied(result), name) == expected  # now with its CIGAR and rows
    assert np.array_equal(copied(ours.ssw_profile(profile, "AWGHE", 10, 1)).cigar, [5 << 4 | 7])


def test_a_pickled_result_keeps_the_scores_of_its_call():
    matrix = ours.matrix_create("ACGT", 2, -1)
    before = ours.nw_trace("GATTACA", "GATTCCA", 3, 1, matrix)
    matrix[0, 1] = 1
    after = ours.nw_trace("GATTACA", "GATTCCA", 3, 1, matrix)
    copies = pickle.loads(pickle.dumps([before, after]))
    assert [copy.traceback.comp for copy in copies] == ["||||.||", "||||:||"]


def test_needs_neither_parasail_nor_the_extension():
    program = (
        "import os, sys; os.environ['PAIRALIGN_BACKEND'] = 'python'\n"
        "sys.modules['parasail'] = sys.modules['pairalign.engine._native'] = None\n"
        "from pairalign.compat.parasail import *\n"
        "assert sg_table('AAA', 'CCC', 3, 1, nuc44).score == -3"
    )
    subprocess.run([sys.executable, "-c", program], check=True, cwd=Path(pa.__file__).parents[1])

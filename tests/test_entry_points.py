"""Every way into the package reads its arguments alike."""

import functools
import io
import os
import random
import signal
import sys
import time
import warnings
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from support import AMINO_ACIDS, random_sequence, write_fasta

import pairalign as pa
from pairalign.batch import pair_streams
from pairalign.homology import run as search_run

BASES = "ACGTTGCAAGGCTTAACCGATCGA", "ACGTTGCAAGGCTAACCGATCGA"
PEPTIDES = "MKTAYIAKQRQISFVKSHFSRQ", "MKTAYIAKQRQSFVKSHFSRQ"
SCORINGS = [
    (BASES, {"molecule": "nucleotide"}),
    (BASES, {"molecule": "nucleotide", "match": 1, "mismatch": -2, "gap": 2}),
    (BASES, {"molecule": "nucleotide", "matrix": "NUC.4.4"}),
    (BASES, {"iupac": True}),
    (PEPTIDES, {"molecule": "protein"}),
    (PEPTIDES, {"molecule": "protein", "matrix": "PAM250"}),
    (PEPTIDES, {"molecule": "protein", "match": 2, "mismatch": -1}),
    (PEPTIDES, {"molecule": "protein", "match": 2, "mismatch": -1, "case_sensitive": True}),
    (PEPTIDES, {"molecule": "protein", "match": 2, "mismatch": -1, "gap": pa.LogGap(3, 1)}),
]


def summary(found):
    return found.score, found.cigar, found.query_end, found.target_end, found.aligned_target


def searched(query, target, **options):
    (hit,) = pa.search(query, target, top=1, max_evalue=None, **options)
    return summary(hit.alignment), hit.query_length, hit.target_length


def on_threads(query, target, **options):
    with ThreadPoolExecutor(1) as pool:
        return searched(query, [target], executor=pool, **options)


def aligned(query, target, **options):
    (hit,) = pa.align_records(query, target, **options)
    return summary(hit.alignment), hit.query_length, hit.target_length


ENTRY_POINTS = {
    "score": lambda q, t, **o: pa.score(q, t, **o),
    "align": lambda q, t, **o: summary(pa.align(q, t, **o)),
    "align bytes": lambda q, t, **o: summary(pa.align(q.encode(), t.encode(), **o)),
    "scan": lambda q, t, **o: pa.scan(q, [t, q], **o).tolist(),
    "scan a Database": lambda q, t, **o: pa.scan(q, pa.Database([t, q]), **o).tolist(),
    "all_vs_all": lambda q, t, **o: pa.Aligner(**o).all_vs_all([q, t]).tolist(),
    "score_pairs": lambda q, t, **o: pa.Aligner(**o).score_pairs([q], [t]).tolist(),
    "align_pairs": lambda q, t, **o: summary(pa.Aligner(**o).align_pairs([q], [t])[0]),
    "optimal_alignments": lambda q, t, **o: list(map(summary, pa.optimal_alignments(q, t, **o))),
    "count_optimal": lambda q, t, **o: pa.count_optimal(q, t, **o),
    "local_alignments": lambda q, t, **o: summary(next(pa.local_alignments(q, t, **o))),
    "table": lambda q, t, **o: pa.table(q, t, **o).scores.tolist(),
    "align_records": aligned,
    "align_records paired": lambda q, t, **o: aligned([q], {"t": t}, paired=True, **o),
    "search": lambda q, t, **o: searched(q, [t], **o),
    "search a Database": lambda q, t, **o: searched(pa.Database([q]), pa.Database([t]), **o),
    "search records": lambda q, t, **o: searched(pa.Record("q", "", q, None), {"t": t}, **o),
    "search on an executor": on_threads,
}
WITHOUT_GAP_FUNCTIONS = "optimal_alignments", "count_optimal", "local_alignments", "table"


def untidy(query, target):
    return (
        f" {query[:8]} {query[8:12]}-{query[12:]}",
        f"{target[:5]}.{target[5:16]}\r\n{target[16:]}\n",
    )


@pytest.mark.filterwarnings("ignore::pairalign.PairalignWarning")
@pytest.mark.parametrize(("pair", "options"), SCORINGS, ids=lambda each: str(each)[:70])
def test_every_entry_point_cleans_letters_alike(pair, options, run):
    expected = summary(pa.align(*pair, **options))
    assert "I" in expected[1]
    for name, call in ENTRY_POINTS.items():
        if not (callable(options.get("gap")) and name in WITHOUT_GAP_FUNCTIONS):
            assert call(*untidy(*pair), **options) == call(*pair, **options), name
    lengths = map(len, pair)
    assert (
        aligned(*untidy(*pair), **options)
        == (expected, *lengths)
        == searched(untidy(*pair)[0], untidy(*pair)[1:], **options)
    )
    if not callable(options.get("gap")):
        flags = [
            f"--{name.replace('_', '-')}" + f"={value}" * (value is not True)
            for name, value in options.items()
        ]
        for command in ("align", "local-hits", "optima"):
            given = command, "--format", "tsv", *flags, "--literal"
            assert run(*given, *untidy(*pair)).out == run(*given, *pair).out


def test_text_without_a_molecule_keeps_its_spaces_at_every_entry_point():
    pair, options = ("the quick fox", "the quickfox"), {"match": 2, "mismatch": -1, "gap": 1}
    expected = summary(pa.align(*pair, **options))
    assert expected[1] == "9=1I3="
    assert aligned(*pair, **options)[0] == expected
    assert searched(pair[0], pair[1:], min_score=1, **options)[0] == expected


def test_a_quality_loses_the_same_places_as_its_letters():
    (hit,) = pa.align_records(pa.Record("r", "", "ACGT ACGTAC", "0123_456789"), "ACGTACGTAC")
    assert (hit.query_sequence, hit.query_quality) == ("ACGTACGTAC", "0123456789")


@pytest.mark.parametrize("names", [["a.fasta", "b.fasta"], ["genome"], ["missing.fa.gz"]])
@pytest.mark.parametrize("container", [list, tuple, iter, lambda names: dict(enumerate(names))])
def test_names_of_files_are_not_taken_for_sequences(names, container, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.fasta", "b.fasta", "genome"):
        write_fasta(tmp_path / name, {name: PEPTIDES[0]})
    hits = list(pa.align_records(*BASES))
    for call in (
        lambda: pa.search(PEPTIDES[0], container(names)),
        lambda: pa.search(container(names), PEPTIDES),
        lambda: pa.align_records(PEPTIDES[0], container(names)),
        lambda: pa.align_records(container(names), PEPTIDES),
        lambda: pa.write(hits, io.StringIO(), "sam", targets=container(names)),
    ):
        with pytest.raises(TypeError, match=rf"pass Path\('{names[0]}'\)"):
            call()


def test_lists_of_paths_are_read_wherever_that_error_leads(tmp_path):
    paths = [write_fasta(tmp_path / f"{k}.fa", {f"s{k}": BASES[k]}) for k in range(2)]
    expected = [("s0", 0, "s0", 0), ("s0", 0, "s1", 1), ("s1", 1, "s0", 0), ("s1", 1, "s1", 1)]
    for hits in pa.align_records(paths, paths), pa.search(paths, paths, strand="plus"):
        hits, stream = list(hits), io.StringIO()
        assert (
            sorted((h.query_id, h.query_index, h.target_id, h.target_index) for h in hits)
            == expected
        )
        pa.write(hits, stream, "sam", targets=paths)
        assert "@SQ\tSN:s0\tLN:24\n@SQ\tSN:s1\tLN:23\n" in stream.getvalue()


def test_a_dash_is_standard_output(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pa.write(pa.align_records(*BASES), "-", "paf")
    assert capsys.readouterr().out.startswith("query\t24\t")
    assert not list(tmp_path.iterdir())
    pa.write(pa.align_records(*BASES), "./-", "paf")
    assert Path("-").read_text().startswith("query\t24\t")


@pytest.mark.parametrize(
    ("call", "names"),
    [
        (lambda **o: pa.align_records(*BASES, **o), "paired evalues composition progress iupac"),
        (lambda **o: pa.search(BASES[0], BASES, **o), "composition circular progress"),
        (lambda **o: pa.search(BASES[0], BASES, method="blast", **o), "mask"),
        (lambda **o: pa.scan(BASES[0], BASES, **o), "progress case_sensitive"),
        (lambda **o: pa.Aligner().all_vs_all(BASES, **o), "progress"),
        (lambda **o: pa.Aligner().score_pairs(BASES, BASES, **o), "progress"),
        (lambda **o: pa.Aligner().align_pairs(BASES, BASES, **o), "progress"),
        (lambda **o: pa.write([], io.StringIO(), **o), "color"),
        (lambda **o: pa.SequenceFile("x", **o), "dot_as_stop keep_stop"),
    ],
)
def test_text_is_no_truth_value(call, names):
    for name in names.split():
        with pytest.raises(TypeError, match=f"{name} must be True or False, not 'no'"):
            call(**{name: "no"})
        call(**{name: 0})


@pytest.mark.parametrize(
    ("call", "category"),
    [
        (lambda: list(pa.search("ACGTAC", ["ACGTAC" * 9], min_score=99)), pa.SearchWarning),
        (lambda: pa.search(BASES[0], BASES, mode="global"), pa.SearchWarning),
        (lambda: pa.search(BASES[0], BASES, method="blast", backend="python"), pa.SearchWarning),
        (lambda: pa.write(pa.search("ACGT", BASES, min_score=99), io.StringIO()), pa.SearchWarning),
        (lambda: pa.align_records(*BASES, mode="global", evalues=True), pa.PairalignWarning),
        (lambda: list(pa.align_records(BASES[0] + "-A", BASES)), pa.PairalignWarning),
    ],
)
def test_a_warning_has_a_category_and_names_the_callers_line(call, category):
    with pytest.warns(category) as caught:
        call()
    assert {(each.filename, each.lineno) for each in caught} == {
        (__file__, call.__code__.co_firstlineno)
    }
    assert issubclass(category, UserWarning)


@pytest.mark.parametrize(
    ("limits", "says"),
    [
        ({"max_evalue": 1e-30}, "E-value limit cannot be applied: use min_score"),
        ({"max_evalue": 10, "min_score": 5}, "E-value limit cannot be applied: use min_score"),
        ({}, "E-value limit cannot be applied: use min_score"),
        ({"max_evalue": None}, "only scores"),
        ({"min_score": 5}, None),
        ({"min_score": 5, "max_evalue": None}, None),
    ],
    ids=str,
)
def test_an_evalue_limit_without_statistics(limits, says, run, tmp_path):
    rng = random.Random(1)
    proteins = {f"p{k}": random_sequence(rng, 100, AMINO_ACIDS) for k in range(30)}
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert len(list(pa.search(proteins["p0"], proteins, matrix="PAM250", **limits))) == 30
    names = {"max_evalue": "--evalue", "min_score": "--min-score"}
    flags = [f"{names[name]}={'inf' if value is None else value}" for name, value in limits.items()]
    path = write_fasta(tmp_path / "p.fa", proteins)
    printed = run("search", path, path, "--matrix=PAM250", "-q", *flags).err.splitlines()
    for messages in [str(each.message) for each in caught], printed:
        assert [says in each for each in messages if says or each] == [True] * bool(says)
        assert ("cannot be applied" in "".join(messages)) == ("cannot" in (says or ""))


def outcome_in_a_fork(work):
    """The exit status of a child that does the work: 0 for true, 1 for false, 2 if refused."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        status = 3
        try:
            status = int(not work())
        except BrokenExecutor:
            status = 2
        finally:
            os._exit(status)
    deadline = time.monotonic() + 60
    while not (ended := os.waitpid(child, os.WNOHANG))[0] and time.monotonic() < deadline:
        time.sleep(0.01)
    if not ended[0]:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        pytest.fail("the child hangs")
    return os.waitstatus_to_exitcode(ended[1])


@pytest.fixture
def proteins(monkeypatch):
    monkeypatch.setattr(search_run, "MAX_QUERIES_PER_SCAN", 2)
    monkeypatch.setattr(pair_streams, "_MAX_PAIRS_PER_BATCH", 50)
    rng = random.Random(1)
    return [random_sequence(rng, 300, AMINO_ACIDS) for _ in range(200)]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a safe fork")
@pytest.mark.parametrize("call", [pa.search, pa.align_records])
def test_a_forked_child_finishes_a_run_on_threads(call, proteins):
    expected = list(call(proteins[:8], proteins))

    def finishes(first, hits):
        return [first, *hits] == expected

    for _ in range(20):  # A fork may catch the threads anywhere.
        hits = call(proteins[:8], proteins, threads=3)
        finish = functools.partial(finishes, next(hits), hits)
        assert outcome_in_a_fork(finish) == 0
        assert finish()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a safe fork")
@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_forked_child_is_refused_its_parents_executor(kind, proteins):
    with kind(1) as pool:
        hits = pa.search(proteins[:8], proteins, executor=pool)
        first = next(hits)
        assert outcome_in_a_fork(lambda: list(hits)) == 2
        assert [first, *hits] == list(pa.search(proteins[:8], proteins))

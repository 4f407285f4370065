"""Where SAM and PAF place a read, and when they say that the place is in doubt."""

import io
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import AMINO_ACIDS, mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa
from pairalign.homology.distributed import shards

pytestmark = pytest.mark.filterwarnings("ignore::pairalign.PairalignWarning")


@pytest.fixture
def bases():
    rng = random.Random(1)
    return lambda length: random_sequence(rng, length)


def lines_of(hits, format, **options):
    pa.write(hits, stream := io.StringIO(), format, **options)
    return stream.getvalue().splitlines()


def qualities(hits):
    """The MAPQ of each hit, on which PAF and SAM must agree."""
    hits = list(hits)
    paf = [int(line.split("\t")[11]) for line in lines_of(hits, "paf")]
    records = [line.split("\t") for line in lines_of(hits, "sam") if line[0] != "@"]
    sam = [int(cells[4]) for cells in records if cells[2] != "*"]
    assert sorted(sam) == sorted(paf)
    return paf


@pytest.mark.parametrize("call", [pa.search, pa.align_records])
@pytest.mark.parametrize("container", [iter, list, lambda hits: hits])
def test_the_header_lists_targets_as_they_were_cleaned(call, container, bases):
    genes = bases(120), bases(120)
    targets = [pa.Record("ref", "", f"{g[:60]}\n{g[60:90]}-{g[90:]}\n", None) for g in genes]
    lines = lines_of(container(call(genes[1][20:100], targets)), "sam", targets=targets)
    assert lines[1:3] == ["@SQ\tSN:ref\tLN:120", "@SQ\tSN:ref_2\tLN:120"]
    assert lines[4].split("\t")[1:6] == ["0", "ref_2", "21", "255", "80="]


def test_the_header_keeps_a_character_that_the_matrix_scores():
    matrix = pa.Matrix("ACGT-", [[2 if a == b else -3 for a in range(5)] for b in range(5)])
    targets = {"ref": "ACGTAC-GT\nAC"}
    hits = pa.align_records("ACGTAC", targets, matrix=matrix, molecule="nucleotide")
    assert lines_of(hits, "sam", targets=targets)[1] == "@SQ\tSN:ref\tLN:11"


def test_other_targets_in_the_header_get_a_warning(bases):
    gene = bases(100)
    with pytest.warns(pa.PairalignWarning, match="'ref' has another length in SAM's header"):
        lines_of(pa.align_records(gene, {"ref": gene}), "sam", targets={"ref": gene[:90]})


@pytest.fixture
def two_reads(bases):
    one, other = bases(100), bases(100)
    targets = {"a": one + other, "b": one[:90] + bases(30) + other[:80] + bases(9) + other[80:]}
    hits = list(pa.search({"r": one, "s": other}, targets, max_evalue=1e-4, per_target=0))
    return (
        hits,
        sorted(hits, key=lambda hit: (hit.target_id, hit.target_start, hit.query_id)),
        targets,
    )


FORMATS = [("paf", None), ("sam", None), ("blast6", "qseqid sseqid qstart qcovs")]


@pytest.mark.parametrize(("format", "columns"), FORMATS)
@pytest.mark.parametrize("container", [list, tuple, lambda hits: dict(enumerate(hits)).values()])
def test_sorted_hits_are_judged_as_unsorted_ones(two_reads, format, columns, container):
    hits, by_target, targets = two_reads
    assert [hit.query_id for hit in by_target][:4] == ["r", "s", "r", "s"]
    for order in by_target, by_target[::-1]:
        found = lines_of(container(order), format, columns=columns, targets=targets)
        assert sorted(found) == sorted(lines_of(hits, format, columns=columns, targets=targets))
        if format != "sam":
            assert [line[0] for line in found] == [hit.query_id for hit in order]
    assert qualities(by_target)[:4] == [255, 255, 0, 0]


def test_query_coverage_adds_up_hits_that_lie_apart(bases):
    one, other = bases(100), bases(100)
    reads = {"r": one + other, "s": one}
    hits = pa.search(reads, [other + bases(300) + one], max_evalue=1e-9, per_target=0)
    first, second, third = hits
    assert lines_of([first, third, second], "blast6", columns="qseqid qcovs") == [
        "r\t100",
        "s\t100",
        "r\t100",
    ]


@pytest.mark.parametrize(("format", "columns"), FORMATS)
def test_an_iterator_that_comes_back_to_a_query_is_refused(two_reads, format, columns):
    hits, by_target, targets = two_reads
    with pytest.raises(ValueError, match=r"query 'r' are not together.*pass a list"):
        lines_of(iter(by_target), format, columns=columns, targets=targets)
    # The same reads once more are other reads.
    once = lines_of(iter(hits), format, columns=columns, targets=targets)
    twice = lines_of(iter(hits * 2), format, columns=columns, targets=targets)
    assert twice == once + [line for line in once if line[0] != "@"]
    assert len(lines_of(iter(by_target), "blast6")) == len(hits)


@pytest.mark.parametrize("top", [1, 2, 3, None])
@pytest.mark.parametrize("options", [{}, {"method": "blast"}, {"per_target": 1}], ids=str)
@pytest.mark.parametrize("padding", [0, 30_000])
def test_a_quality_does_not_depend_on_top(top, options, padding, bases, monkeypatch):
    a, b = bases(100), bases(100)
    # A run of N keeps each alignment from running on by chance.
    a_, b_ = ("N" * 9 + part + "N" * 9 + bases(padding) for part in (a, b))
    monkeypatch.setattr(shards, "SHARD_BYTES", (100, 100))
    for read, targets, expected in [
        (a + b, [a_, b_], 255),
        (a + b, [a_, b_, b_, b_, b_], 255),
        (a + b, [a_, b_, b_, b_, b_, b_, b_, b_, a_], 0),
        (a + b, [a_, b_, reverse_complement(a_)], 0),
        (a + b, [("N" * 400).join([a_, b_, a_])], 0),
        (a, [a_] * 9, 0),
        (a, [a_, a_[:90]], 255),
    ]:
        with ThreadPoolExecutor(1) as pool:
            for executor in None, pool:
                hits = pa.search(read, targets, top=top, executor=executor, **options)
                assert qualities(hits)[0] == expected


@pytest.mark.parametrize(
    "options",
    [{}, {"mode": "infix"}, {"gap_side": "right"}, {"match": 1, "mismatch": -1, "gap": 1}],
    ids=str,
)
def test_two_equal_places_give_zero_by_align_as_by_search(options, bases, run, tmp_path):
    a = bases(100)
    left, middle, right = ("N" * 9 + bases(200) + "N" * 9 for _ in range(3))
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    for target, expected in [
        (left + a + middle + a + right, 0),
        (a + a, 0),
        (left + a + middle + reverse_complement(a), 0),
        (left + a + middle + a[:50] + "N" + a[51:] + right, 255),
    ]:
        assert qualities(pa.align_records(a, target, strand="both", **options)) == [expected]
        assert qualities(pa.search(a, [target], top=1, **options)) == [expected]
        files = [write_fasta(tmp_path / n, {n: each}) for n, each in (("q", a), ("t", target))]
        printed = run("align", *files, "--format=paf", "--strand=both", *flags).out
        assert printed.split("\t")[11] == str(expected)


@pytest.mark.parametrize(
    "options",
    [{}, {"mode": "infix"}, {"mode": "semiglobal"}, {"match": 1, "mismatch": -1, "gap": 1}],
    ids=str,
)
@pytest.mark.parametrize("pieces", [1, 50])
def test_chance_alignments_have_quality_zero_and_real_ones_do_not(options, pieces, bases):
    rng, genome = random.Random(2), bases(100_000)
    contigs = [genome[at : at + 100_000 // pieces] for at in range(0, 100_000, 100_000 // pieces)]
    strangers = [bases(150) for _ in range(100)]
    reads = [mutate(rng, genome[at : at + 150], 0.08) for at in range(100, 100_000, 4000)]
    reads += [genome[5000:5025], genome[7000:7060] + genome[7160:7220]]
    for call, more in (pa.align_records, {"strand": "both"}), (pa.search, {"top": 1}):
        chance = qualities(call(strangers, contigs, **more, **options))
        assert len(chance) > 50
        assert set(chance) == {0}
        assert qualities(call(reads, contigs, **more, **options)).count(255) == len(reads)


def test_proteins_in_paf():
    rng = random.Random(3)
    proteins = [random_sequence(rng, 300, AMINO_ACIDS) for _ in range(40)]
    relatives = [mutate(rng, each, 0.3, AMINO_ACIDS) for each in proteins]
    for targets, expected in (relatives, "255"), (relatives[::-1], "0"):
        lines = lines_of(pa.align_records(proteins, targets, paired=True), "paf")
        assert {line.split("\t")[11] for line in lines} == {expected}

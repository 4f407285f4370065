"""A search says once why it leaves something out, names a flag that helps, and is else silent."""

import random
import warnings

import pytest
from Bio.Seq import Seq
from support import AMINO_ACIDS, EXAMPLES, mutate, random_sequence, write_fasta

import pairalign as pa
from pairalign.homology import chunks

PROTEINS = EXAMPLES / "proteins.fasta"
METHODS = pytest.mark.parametrize("method", ["exact", "blast", "fasta"])


def told(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        hits = list(pa.search(*arguments, **options))
    return hits, [str(each.message) for each in caught]


@METHODS
def test_ordinary_searches_are_silent(method):
    rng = random.Random(1)
    genome = random_sequence(rng, 50_000)
    reads = [mutate(rng, genome[at : at + 100], 0.05) for at in range(0, 50_000, 500)]
    strangers = [random_sequence(rng, 200, AMINO_ACIDS) for _ in range(30)]
    for limit in 10, 1, 1e-3:
        options = {"method": method, "max_evalue": limit}
        assert told(EXAMPLES / "query.fasta", PROTEINS, **options)[1] == []
        assert told(strangers, PROTEINS, **options)[1] == []
        assert told([*reads, random_sequence(rng, 100)], [genome], **options)[1] == []


@pytest.mark.parametrize("method", ["exact", "fasta"])
@pytest.mark.parametrize("spacer", [0, 50, 40_000])
def test_copies_that_the_default_leaves_out(method, spacer):
    rng = random.Random(2)
    gene = random_sequence(rng, 90)
    contig = "".join(gene + random_sequence(rng, spacer) for _ in range(3))
    options = {"method": method, "max_evalue": 1e-3}
    hits, (message,) = told({"gene": gene, "again": gene}, [contig], **options)
    assert len(hits) == 2
    assert "'gene'" in message
    assert "--per-target 0" in message
    for per_target, count in (0, 3), (1, 1), (2, 2):
        hits, messages = told(gene, [contig], per_target=per_target, **options)
        assert (len(hits), messages) == (count, [])


def test_an_exon_that_the_default_leaves_out():
    a, b = (
        "ATGTGGCATTGTGATTTTAAAGAATATCGTAATCAAATTGTT",
        "TGGTATATGCATGAAAAATTTTGTGGTCTTACTGATCGTTGG",
    )
    protein, gene = str(Seq(a + b).translate()), a + "C" * 300 + b
    hits, (message,) = told(protein, [gene], translate="database", max_evalue=1e-3)
    assert (len(hits), "--per-target" in message) == (1, True)


def test_a_real_alignment_behind_one_that_is_only_bias():
    rng = random.Random(3)
    gene, spacer = random_sequence(rng, 60), random_sequence(rng, 2000)
    query, target = gene + "A" * 100, "A" * 100 + spacer + gene
    hits, messages = told(query, [target], max_evalue=1e-6, molecule="nucleotide")
    assert hits == []
    assert any("--per-target" in message for message in messages)
    (hit,), messages = told(query, [target], max_evalue=1e-6, per_target=0)
    assert (hit.target_end, messages) == (len(target), [])


@pytest.mark.parametrize("limit", [1e-3, 10])
def test_a_query_that_only_its_bias_matches(limit):
    rng = random.Random(4)
    flanks = [random_sequence(rng, 150, AMINO_ACIDS) for _ in range(40)]
    targets = [flank + "Q" * 25 + flank[::-1] for flank in flanks] + ["X" * 1_000_000]
    hits, (message,) = told({"q": "Q" * 30, "again": "Q" * 40}, targets, max_evalue=limit)
    assert not [hit for hit in hits if hit.evalue <= 1e-3]
    assert "'q' has a biased" in message
    assert "--no-composition" in message
    hits, messages = told("Q" * 30, targets, max_evalue=limit, composition=False)
    assert (len(hits), messages) == (40, [])


@pytest.mark.parametrize("top", [1, 3])
def test_top_is_filled_from_the_hits_that_pass(top, tmp_path, monkeypatch):
    rng = random.Random(5)
    domain = random_sequence(rng, 30, AMINO_ACIDS)
    biased = {f"biased{k}": "Q" * (60 + k) for k in range(50)}
    real = {f"real{k}": domain[k:] for k in range(5)}
    write_fasta(tmp_path / "db", dict(rng.sample([*(biased | real).items()], 55)))
    for residues in 1 << 24, 300:
        monkeypatch.setattr(chunks, "CHUNK_RESIDUES", residues)
        hits, messages = told(domain + "Q" * 80, tmp_path / "db", top=top, max_evalue=1e-6)
        assert ([hit.target_id for hit in hits], messages) == ([*real][:top], [])


@METHODS
def test_a_peptide_too_short_for_the_limit(method):
    peptide = next(pa.read(PROTEINS)).sequence[20:24]
    hits, (message,) = told(peptide, PROTEINS, method=method, molecule="protein")
    assert hits == []
    assert "even a perfect match" in message
    assert "--evalue inf" in message
    hits, _ = told(peptide, PROTEINS, method=method, molecule="protein", max_evalue=None, top=1)
    assert hits[0].alignment.aligned_target == peptide


def test_a_primer_too_short_for_the_limit_or_the_score():
    genome = random_sequence(random.Random(6), 100_000)
    assert "perfect match" in told(genome[:12], [genome], max_evalue=1e-3)[1][0]
    assert (
        "perfect match has 24: lower min_score" in told(genome[:12], [genome], min_score=25)[1][0]
    )
    assert told(genome[:12], [genome], min_score=24)[1] == []


def test_a_masked_query_names_the_mask():
    simple = "SSSSGSSPPRPPPRRPPSSG"
    hits, (message,) = told(simple, [simple], method="blast")
    assert hits == []
    assert "masking" in message
    assert "--no-mask" in message
    assert len(told(simple, [simple], method="blast", mask=False)[0]) > 0


def test_the_command_line_gives_each_warning_one_line(run):
    gene = random_sequence(random.Random(7), 90)
    write_fasta("q.fa", {"gene": gene, "again": gene, "short": "ACGT"})
    write_fasta("db.fa", {"contig": gene * 3})
    common = "search", "q.fa", "db.fa", "--quiet", "--format", "blast6"
    done = run(*common, "--evalue", 1e-3)
    assert [line[:26] for line in done.err.splitlines()] == ["pairalign: warning: query "] * 2
    assert "short" in run(*common, "--evalue", "inf", "--per-target", 1).out
    assert len(run(*common, "--evalue", 1e-3, "--per-target", 0).out.splitlines()) == 6


@pytest.mark.parametrize("mask", "XxNn")
@pytest.mark.parametrize("options", [{}, {"molecule": "nucleotide", "case_sensitive": True}])
def test_masked_bases_match_nothing(mask, options):
    rng = random.Random(8)
    query, target = (random_sequence(rng, length) + mask * 60 for length in (47, 100))
    hits, _ = told(query, [target], composition=False, **options)
    assert hits[0].aligner.gap_open == 7  # they are taken for nucleotides
    assert max(hit.score for hit in hits) < 25

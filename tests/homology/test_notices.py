"""A search says once why it leaves something out, names a flag that helps, and is else silent."""

import random
import warnings

import pytest
from Bio.Seq import Seq
from support import AMINO_ACIDS, EXAMPLES, mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa
from pairalign.homology import chunks, duration

PROTEINS = EXAMPLES / "proteins.fasta"
METHODS = pytest.mark.parametrize("method", ["exact", "fast", "blast", "fasta"])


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


def twice(rng, gene, alphabet="ACGT"):
    return gene.join(random_sequence(rng, 500, alphabet) for _ in range(3))


@METHODS
@pytest.mark.parametrize("kind", ["nucleotide", "protein", "translated"])
def test_a_second_copy_in_the_query(kind, method):
    rng, alphabet = random.Random(9), AMINO_ACIDS if kind == "protein" else "ACGT"
    gene, options = random_sequence(rng, 150, alphabet), {"method": method, "max_evalue": 1e-6}
    query, targets = twice(rng, gene, alphabet), [gene]
    if kind == "translated":  # Both copies are in one frame.
        gene = "".join(random_sequence(rng, 2, "ACG") + "T" for _ in range(70))
        query, targets = gene + random_sequence(rng, 300) + gene, [str(Seq(gene).translate())]
        options["translate"] = "query"
    for per_target in [None, 0] if method != "blast" else [0]:
        hits, (message,) = told({"q": query}, targets, per_target=per_target, **options)
        assert (len(hits), "'q'" in message, "--copies-in query" in message) == (1, True, True)
        hits, messages = told(query, targets, per_target=per_target, copies_in="query", **options)
        assert (len(hits), messages) == (2, [])
    for choice in {"copies_in": "target"}, {"per_target": 1}:
        assert told(query, targets, **options, **choice)[1] == []


def test_a_second_copy_in_an_assembly_that_is_screened():
    rng = random.Random(10)
    gene = random_sequence(rng, 400)
    limits = {"min_identity": 0.9, "min_target_coverage": 0.8}
    hits, (message,) = told(twice(rng, gene), [gene], **limits)
    assert (len(hits), "--copies-in query" in message) == (1, True)
    assert told(twice(rng, gene)[:1500], [gene], **limits)[1] == []  # whose second is too short


@pytest.mark.parametrize("method", ["exact", "fast", "fasta"])
def test_a_gene_that_is_lost_to_a_better_copy_which_fails_the_limits(method):
    rng = random.Random(18)
    gene = random_sequence(rng, 800)
    changed = "".join("N" if at % 11 == 5 else base for at, base in enumerate(gene))
    assembly = random_sequence(rng, 500).join(["", gene[:620], changed, ""])
    options = {"min_identity": 0.9, "min_target_coverage": 0.8, "method": method}
    hits, (message,) = told(assembly, [gene], **options)
    assert (hits, "--copies-in query" in message) == ([], True)
    assert len(told(assembly, [gene], copies_in="query", **options)[0]) == 1


@pytest.mark.parametrize("side", ["query", "target"])
def test_loci_beyond_the_default_top(side):
    rng = random.Random(19)
    gene = random_sequence(rng, 60)
    sides = ["NNNNN".join([gene] * 520)], [gene]
    hits, (message,) = told(
        *sides[:: 1 if side == "query" else -1], best_per_region=side, max_evalue=1e-9
    )
    assert (len(hits), message[:22], message[-7:]) == (500, "20 loci are left out, ", "--top 0")


def test_a_coverage_limit_on_the_wrong_side():
    rng = random.Random(20)
    gene = random_sequence(rng, 400)
    hits, (message,) = told(twice(rng, gene), [gene], min_identity=0.9, min_query_coverage=0.8)
    assert (hits, "--min-target-coverage" in message) == ([], True)


def test_a_remote_repeat_within_a_protein_is_no_news():
    rng = random.Random(11)
    domain = random_sequence(rng, 300, AMINO_ACIDS)
    remote = "".join(rng.choice([letter, rng.choice(AMINO_ACIDS)]) for letter in domain)
    assert len(told(domain, [domain + remote], per_target=0, max_evalue=1e-20)[0]) == 2
    assert told(domain, [domain + remote])[1] == told(domain + remote, [domain])[1] == []
    assert "--per-target" in told(domain, [domain + domain[1:]])[1][0]


@pytest.mark.parametrize("chunk", [1 << 24, 20_000])
@pytest.mark.parametrize("small_comes_first", [False, True])
def test_a_region_whose_hits_the_default_top_hides(small_comes_first, chunk, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", chunk)
    rng = random.Random(12)
    big, small = random_sequence(rng, 300), random_sequence(rng, 90)
    variants = {f"big{k}": mutate(rng, big, 0.02) for k in range(600)}
    database = {"small": small} | variants if small_comes_first else variants | {"small": small}
    write_fasta(tmp_path / "db", database)
    inputs = big + random_sequence(rng, 200) + small, tmp_path / "db"
    hits, (message,) = told(*inputs)
    assert len(hits) == 500
    assert "hits at 501-590" in message
    assert "--best-per-region query" in message
    assert told(*inputs, top=500) == (hits, [])
    assert told(big, tmp_path / "db")[1] == []
    hits, messages = told(*inputs, best_per_region="query", max_evalue=1e-6)
    assert ([hit.target_id[:3] for hit in hits], messages) == (["big", "sma"], [])


def test_equal_sites_of_a_primer():
    rng = random.Random(13)
    primer = random_sequence(rng, 19)
    genome = primer.join(random_sequence(rng, 300_000) for _ in range(8))
    hits, (message,) = told(primer, [genome])
    assert hits[0].evalue > 1e-6
    assert "--per-target 0" in message
    assert "--copies-in query" in told(genome, [primer])[1][0]
    assert told(primer, [genome[:400_000]])[1] == told(genome[:400_000], [primer])[1] == []


def test_a_corrected_hit_that_is_still_significant_is_not_put_down_to_bias():
    rng = random.Random(14)
    protein = random_sequence(rng, 50, AMINO_ACIDS) + "Q" * 30
    corrected, plain = (
        told(protein, [protein], composition=on)[0][0].evalue for on in (True, False)
    )
    assert 100 * plain < corrected < 1e-10
    hits, messages = told(protein + "W" * 20, [protein], max_evalue=30 * plain)
    assert (hits, messages) == ([], [])


@pytest.mark.parametrize("side", [0, 1], ids=["query", "target"])
def test_nucleotides_among_proteins(side, run):
    rng = random.Random(15)
    proteins = {f"p{k}": random_sequence(rng, 400, AMINO_ACIDS) for k in range(20)}
    proteins["silk"] = "GAGAGT" * 20
    sides = [proteins, proteins]
    sides[side] = proteins | {"stray": random_sequence(rng, 600)}
    (message,) = told(*sides, composition=False, per_target=1)[1]
    assert "'stray' looks like nucleotides" in message
    assert told(*sides, composition=False, per_target=1, molecule="protein")[1] == []
    for name, records in zip("ab", sides, strict=True):
        write_fasta(name, records)
    assert "'stray' looks like" in run("align", "a", "b", "--format", "tsv").err
    assert "'stray' looks like" in run("all-vs-all", "ab"[side]).err


def test_a_long_scan_is_announced_at_the_start(run, monkeypatch):
    rng = random.Random(16)
    genes, genome = [random_sequence(rng, 500)], [random_sequence(rng, 3000)]
    assert told(genes, genome)[1] == []
    monkeypatch.setattr(duration, "_CELLS_PER_SECOND", dict.fromkeys(pa.backends(), 10_000))
    with pytest.warns(pa.SearchWarning, match="about 5 minutes: .*--min-identity.*--method fast"):
        pa.search(genes, genome)
    assert told(genes, genome, min_identity=0.9, min_query_coverage=0.8)[1] == []
    assert "5 minutes" in told(genes, genome, min_identity=0.7, min_query_coverage=0.8)[1][0]
    with pytest.warns(pa.SearchWarning, match="both sides have long .*--method blast"):
        pa.search(genome[0] * 2, [genome[0] * 2], method="fast")
    assert told(genes, [genome[0] * 2], method="fast")[1] == []
    write_fasta("q", dict(enumerate(genes))), write_fasta("db", dict(enumerate(genome)))
    assert "about 5 minutes" in run("search", "q", "db", "--threads", 1).err
    assert (
        run("search", "q", "db", "--quiet").err
        == run("search", "q", "db", "--method", "blast").err
        == ""
    )


@pytest.mark.parametrize("mode", ["local", "global", "semiglobal"])
@pytest.mark.parametrize("cut", [40, 1000, 2900])
def test_a_rotated_circle(mode, cut, run):
    rng = random.Random(17)
    plasmid = random_sequence(rng, 3000)
    rotated = mutate(rng, plasmid[cut:] + plasmid[:cut], 0.01)
    common = "align", "--literal", "--mode", mode, "--format", "tsv", "--quiet", "--strand", "both"
    for letters in rotated, reverse_complement(rotated):
        assert "search --circular" in run(*common, letters, plasmid).err
    overlapping = plasmid[cut:] + random_sequence(rng, cut)
    for letters in overlapping, mutate(rng, plasmid, 0.1), random_sequence(rng, 3000):
        assert run(*common, letters, plasmid).err == ""

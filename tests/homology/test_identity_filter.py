"""The prefilter for identity and coverage gives the hits of a full search, filtered afterwards."""

import os
import random

import pytest
from support import AMINO_ACIDS, mutate, random_sequence, reverse_complement

import pairalign as pa
from pairalign.hit_stream import stage_counts
from pairalign.homology.finders import identity

pytestmark = pytest.mark.filterwarnings("ignore::pairalign.SearchWarning")
ROUNDS = 12 * int(os.environ.get("PAIRALIGN_SOAK", 1))
OTHER_BASE = dict(zip("ACGT", "CGTA", strict=True))


def check(genes, contigs, min_identity=0.9, coverage=0.8, **options):
    """Search either way round, with each kind of copies. Returns the number of hits each time."""
    counts = []
    for side, sides in ("query", (genes, contigs)), ("target", (contigs, genes)):
        if side == "target" and options.get("circular"):
            continue
        for copies_in in "target", "query", "both":
            shared = {"copies_in": copies_in, "per_target": 0, "top": None, **options}
            expected = [
                hit
                for hit in pa.search(*sides, max_evalue=1e-5, **shared)
                if hit.identity >= min_identity and getattr(hit, f"{side}_coverage") >= coverage
            ]
            limits = {"min_identity": min_identity, f"min_{side}_coverage": coverage}
            found = pa.search(*sides, max_evalue=1e-5, **shared, **limits)
            assert list(found) == expected, (side, copies_in)
            stages = stage_counts(found)
            assert stages["identity frames"]
            assert not stages["scan frames"] + stages["scanned targets"]
            counts.append(len(expected))
    return counts


def embedded(rng, *pieces, spacer=700):
    return "".join(random_sequence(rng, spacer) + piece for piece in [*pieces, ""])


def evenly_edited(gene, count, edit):
    """With edits as far apart as can be, so that each breaks another seed."""
    letters, inner = list(gene), len(gene) - 16
    for k in range(count):
        at = 8 + k * inner // max(count - 1, 1)
        letters[at] = edit(letters[at])
    return "".join(letters)


@pytest.mark.parametrize(
    ("edit", "at_limit"),
    [(OTHER_BASE.get, 48), (lambda _: "N", 48), (lambda _: "", 48), (lambda base: base + "N", 53)],
    ids=["substitutions", "N", "deletions", "insertions"],
)
def test_edits_spread_evenly_right_at_the_limit(edit, at_limit, c_backend):
    rng = random.Random(1)
    gene = random_sequence(rng, 600)
    # Cheap gaps, and flanks that match nothing, keep the alignment as it was made.
    options = {"gap_open": 4, "gap_extend": 2, "backend": c_backend}
    for start in 0, 61, 120:
        for extra, count in (0, 1), (3, 0):
            copy = evenly_edited(gene[start : start + 480], at_limit + extra, edit)
            contig = embedded(rng, "N" * 20 + copy + "N" * 20, spacer=300)
            assert check([gene], [contig], **options) == [count] * 6


@pytest.mark.parametrize("count", [2, 30])
def test_tandem_copies(count):
    rng = random.Random(2)
    gene = random_sequence(rng, 300)
    units = [mutate(rng, gene, rng.choice([0, 0, 0.05, 0.2])) for _ in range(count - 2)]
    counts = check([gene], [embedded(rng, "".join([gene, *units, gene]))])
    assert counts[1] == counts[3] == 1
    assert counts[0] == counts[4] >= count // 2 + 1


def test_a_better_alignment_that_fails_takes_the_letters_of_one_that_would_pass():
    rng = random.Random(3)
    gene = random_sequence(rng, 400)
    interrupted = gene[:330] + random_sequence(rng, 55) + gene[330:]
    assert check([gene], [embedded(rng, gene[:330])]) == [1] * 6
    assert check([gene], [embedded(rng, interrupted)]) == [0] * 6
    # Far away, the better one matters only where copies may not share letters of the gene.
    assert check([gene], [embedded(rng, interrupted, gene[:330], spacer=9000)]) == [
        1,
        0,
        1,
        0,
        1,
        1,
    ]


def test_a_better_alignment_that_the_filter_cannot_see():
    rng = random.Random(4)
    gene = random_sequence(rng, 400)
    without_seeds = "".join(OTHER_BASE[b] if at % 8 == 4 else b for at, b in enumerate(gene))
    weaker = evenly_edited(gene[:330], 30, OTHER_BASE.get)
    assert check([gene], [embedded(rng, weaker)]) == [1] * 6
    assert check([gene], [embedded(rng, weaker, without_seeds, spacer=5000)]) == [1, 0, 1, 0, 1, 1]


@pytest.mark.parametrize("inserted", [43, 44, 45, 46])
def test_a_barely_better_alignment_on_either_side_of_the_identity_limit(inserted):
    rng = random.Random(9)
    gene = random_sequence(rng, 400)
    contig = embedded(
        rng, "N" * 30 + gene[:351] + "N" * 60, gene[:200] + "N" * inserted + gene[200:]
    )
    assert check([gene], [contig])[1] == (inserted <= 44)


@pytest.mark.parametrize(
    "edit", [OTHER_BASE.get, lambda base: base + "N"], ids=["changed", "longer"]
)
def test_a_very_long_gene_is_found_by_its_segments(edit, simd_backend):
    rng = random.Random(10)
    gene = random_sequence(rng, 15_000)
    count = 1200 if edit("A") == "C" else 1333
    copies = (evenly_edited(gene[2900:14_900], count + extra, edit) for extra in (0, 5))
    contigs = [embedded(rng, "N" * 20 + copy + "N" * 20) for copy in copies]
    limits = {"min_identity": 0.9, "min_target_coverage": 0.8, "copies_in": "query"}
    found = pa.search(contigs, [gene], gap_open=4, gap_extend=2, backend=simd_backend, **limits)
    assert [(hit.query_index, hit.target_start, hit.target_end) for hit in found] == [
        (0, 2900, 14_900)
    ]
    assert not stage_counts(found)["scanned targets"]


def test_contig_ends_and_runs_of_n():
    rng = random.Random(5)
    gene = random_sequence(rng, 400)
    contigs = [gene[70:] + embedded(rng), embedded(rng) + gene[:325], gene[:200], gene[200:], ""]
    contigs += [gene, "N" * 3000 + gene[:200] + "N" * 30 + gene[230:] + "N" * 3000, "N" * 500]
    assert check([gene], [each.lower() for each in contigs]) == [4] * 6


def random_contig(rng, genes, alphabet):
    pieces = []
    for _ in range(rng.randint(0, 5)):
        gene = rng.choice(genes)
        start, end = (rng.choice([0, rng.randrange(len(gene) // 2)]) for _ in range(2))
        piece = mutate(rng, gene[start : len(gene) - end], rng.choice([0, 0.03, 0.1]), alphabet)
        if rng.random() < 0.2:
            at = rng.randrange(len(piece))
            piece = piece[:at] + random_sequence(rng, rng.randrange(80), alphabet) + piece[at:]
        pieces.append(
            reverse_complement(piece) if alphabet == "ACGT" and rng.random() < 0.3 else piece
        )
        pieces.append(random_sequence(rng, rng.choice([0, 0, 30, 400, 3000]), alphabet))
    contig = "".join(pieces)
    cut = rng.choice([0, rng.randrange(len(contig) + 1)])
    return contig[cut:] + contig[:cut]


@pytest.mark.parametrize("circular", [False, True], ids=["line", "circle"])
@pytest.mark.parametrize(
    "scoring",
    [
        {"molecule": "nucleotide"},
        {"molecule": "nucleotide", "match": 1, "mismatch": -2, "gap": 2.5, "gap_side": "right"},
        {"molecule": "protein"},
    ],
    ids=str,
)
def test_random_mosaics(scoring, circular, monkeypatch):
    monkeypatch.setattr(identity, "_BLOCK_LETTERS", 1)  # so that the text has several blocks
    rng, alphabet = random.Random(6), AMINO_ACIDS if "protein" in scoring.values() else "ACGT"
    hits = 0
    for _ in range(ROUNDS):
        genes = [random_sequence(rng, rng.randint(250, 400), alphabet) for _ in range(2)]
        genes += [genes[0][:150] * 2, genes[0][120:] + genes[1][:130]]
        contigs = [random_contig(rng, genes, alphabet) for _ in range(3)]
        limits = rng.choice([(0.9, 0.8), (0.95, 0.4), (0.93, 0.6), (1, 0.3), (0.97, 1)])
        threads = rng.randint(1, 2)
        hits += sum(check(genes, contigs, *limits, circular=circular, threads=threads, **scoring))
    assert hits > 50


@pytest.mark.parametrize("side", ["query", "target"])
def test_only_the_gene_without_a_proof_is_scanned(side):
    rng = random.Random(7)
    genes = {"long": random_sequence(rng, 500), "short": random_sequence(rng, 24)}
    contigs = [embedded(rng, *genes.values(), spacer=20_000)]
    sides = (genes, contigs) if side == "query" else (contigs, genes)
    found = pa.search(*sides, min_identity=0.9, **{f"min_{side}_coverage": 0.8})
    assert sorted(getattr(hit, f"{side}_id") for hit in found) == ["long", "short"]
    stages = stage_counts(found)
    assert (stages["scan frames"], stages["scanned targets"]) == (
        (2, 0) if side == "query" else (0, 1)
    )
    assert stages["identity windows"] <= 2


def test_translated_genes_take_the_filter():
    rng = random.Random(8)
    coding = "".join(random_sequence(rng, 2, "ACG") + rng.choice("ACGT") for _ in range(200))
    protein = str(pytest.importorskip("Bio.Seq").Seq(coding).translate())
    contig = embedded(rng, coding, reverse_complement(coding[60:]), coding[:300])
    limits = {"min_identity": 0.9, "min_target_coverage": 0.8, "best_per_region": "query"}
    found = pa.search(contig, [protein], translate="query", **limits)
    assert [(hit.strand, round(hit.target_coverage, 1)) for hit in found] == [("+", 1), ("-", 0.9)]
    assert stage_counts(found)["identity windows"] < 6

"""`per_target` and `circular`, against aligning every free stretch again and again."""

import itertools
import random
import re

import pytest
from Bio.Seq import Seq
from support import AMINO_ACIDS, check_alignment, mutate, random_sequence, reverse_complement

import pairalign as pa
from pairalign.homology import chunks
from pairalign.homology.extenders import affine, copies
from pairalign.parallel import windows

pytestmark = pytest.mark.filterwarnings("ignore:no bit scores")
METHODS = pytest.mark.parametrize("method", ["exact", "blast", "fasta"])
EVERYTHING = {"top": None, "max_evalue": None, "strand": "plus", "molecule": "nucleotide"}


def place_of(found, offset=0):
    start, end = found.target_start + offset, found.target_end + offset
    return found.score, start, end, found.query_start, found.query_end, found.cigar


def by_brute_force(aligner, query, target, lowest, circular=False):
    length, letters, taken, places = len(target), target * (1 + circular), set(), []
    while True:
        choices = []
        left = "".join("." if j % length in taken else base for j, base in enumerate(letters))
        for free in re.finditer("[^.]+", left):
            found = aligner.align(query, free[0])
            if found.target_start < found.target_end and found.score >= lowest:
                choices.append(place_of(found, free.start()))
        if not choices:
            return sorted(places)
        places.append(min(choices, key=lambda place: (-place[0], place[2], place[4])))
        taken |= {j % length for j in range(*places[-1][1:3])}


def with_copies(rng, query, count, spacer, alphabet="ACGT"):
    """Whole and partial copies, equal and changed, in tandem and apart."""
    pieces = []
    for _ in range(count):
        part = rng.choice([query, query, query[rng.randrange(len(query)) :], query[:-3]])
        pieces.append(mutate(rng, part, rng.choice([0, 0, 0.1, 0.25]), alphabet))
        pieces.append(random_sequence(rng, rng.choice([0, 0, rng.randrange(spacer)]), alphabet))
    target = "".join(pieces)
    cut = rng.randrange(len(target) + 1)
    return target[cut:] + target[:cut]


@pytest.mark.parametrize("circular", [False, True], ids=["line", "circle"])
@pytest.mark.parametrize(
    "scoring",
    [
        {},
        {"mode": "infix"},
        {"match": 1, "mismatch": -1, "gap": 1},
        {"mode": "infix", "match": 0, "mismatch": -1, "gap": 1},
        {"match": 1.5, "mismatch": -2.25, "gap_open": 1, "gap_extend": 3},
        {"gap_open": 9, "gap_extend": 0},
        {"gap": pa.LogGap(6, 2)},
    ],
    ids=str,
)
def test_each_is_the_best_of_what_is_left(scoring, circular, monkeypatch):
    monkeypatch.setattr(windows, "_SMALLEST_OVERLAP", 1)  # so that short targets have windows
    monkeypatch.setattr(copies, "_MANY_LONG_REGIONS", 2)
    monkeypatch.setattr(affine, "_MIN_TARGETS_PER_SCAN", 3)
    monkeypatch.setattr(copies, "_SMALL_TABLE", 1000)
    rng = random.Random(1)
    for _ in range(6 if callable(scoring.get("gap")) else 25):
        alphabet = rng.choice(["ACGT", "AC"])
        query = random_sequence(rng, rng.randint(4, 24), alphabet)
        target = with_copies(rng, query, rng.randint(1, 14), 400, alphabet) or "A"
        lowest = len(query) * scoring.get("match", 2) * 0.4 or -len(query) // 4
        options = {**EVERYTHING, **scoring, "min_score": lowest, "circular": circular}
        hits = list(pa.search(query, [target], per_target=0, composition=False, **options))
        if hits:
            expected = by_brute_force(hits[0].aligner, query, target, lowest, circular)
            assert sorted(place_of(hit.alignment) for hit in hits) == expected
        else:
            assert pa.score(query, target * (1 + circular), **scoring) < lowest
        some = list(pa.search(query, [target], per_target=3, **options))
        assert [hit.score for hit in some] == [hit.score for hit in hits[:3]]
        assert {hit.alignment for hit in some} <= {hit.alignment for hit in hits}


def test_every_back_end_finds_the_same_copies(backend):
    rng = random.Random(2)
    query = random_sequence(rng, 20)
    target = with_copies(rng, query, 5, 20)
    options = {"per_target": 0, "circular": True, "max_evalue": 0.1}
    expected = list(pa.search(query, [target], backend="python", **options))
    assert len(expected) > 2
    assert list(pa.search(query, [target], backend=backend, **options)) == expected


@METHODS
def test_the_copies_in_a_genome(method):
    rng = random.Random(3)
    gene, genome = random_sequence(rng, 300), random_sequence(rng, 400_000)
    expected = []
    for start, strand, count in (5_000, "+", 1), (90_000, "-", 1), (200_000, "+", 30):
        copy = gene if strand == "+" else reverse_complement(gene)
        genome = genome[:start] + copy * count + genome[start + 300 * count :]
        expected += [(start + 300 * k, start + 300 * (k + 1), strand) for k in range(count)]
    options = {"method": method, "max_evalue": 1e-9}
    hits = list(pa.search(gene, [genome], per_target=0, **options))
    assert sorted((hit.target_start, hit.target_end, hit.strand) for hit in hits) == expected
    assert list(pa.search(gene, [genome], per_target=0, top=5, **options)) == hits[:5]
    two = pa.search(gene, [genome], per_target=2, **options)
    assert [hit.target_start for hit in two] == [5_000, 200_000, 90_000]


@pytest.mark.parametrize("method", ["blast", "fasta"])
@pytest.mark.parametrize("circular", [False, True])
def test_the_heuristics_copies_share_no_letter_and_earn_their_scores(method, circular):
    rng = random.Random(4)
    for _ in range(20):
        unit = random_sequence(rng, 40, AMINO_ACIDS)
        query = unit + random_sequence(rng, 30, AMINO_ACIDS) + mutate(rng, unit, 0.2, AMINO_ACIDS)
        target = query + with_copies(rng, query, 6, 300, AMINO_ACIDS)
        hits = list(pa.search(query, [target], method=method, per_target=0, circular=circular))
        used = [j % len(target) for hit in hits for j in range(hit.target_start, hit.target_end)]
        assert len(hits) > 1
        assert len(used) == len(set(used))
        for hit in hits:
            assert hit.target_start < len(target)
            check_alignment(hit.aligner, query, target * 2, hit.alignment)


@METHODS
def test_two_exons_in_one_frame(method):
    rng = random.Random(5)
    a, b = ("".join(rng.choices(SENSE_CODONS, k=40)) for _ in "ab")
    protein, gene = str(Seq(a + b).translate()), a + "C" * 900 + b
    options = {"translate": "database", "method": method, "max_evalue": 1e-9}
    hits = pa.search(protein, [gene], per_target=0, **options)
    assert sorted((hit.target_start, hit.target_end) for hit in hits) == [(0, 120), (1020, 1140)]


SENSE_CODONS = [
    codon
    for codon in map("".join, itertools.product("ACGT", repeat=3))
    if Seq(codon).translate() not in ("*", "P")
]


@METHODS
@pytest.mark.parametrize("strand", "+-")
def test_a_gene_across_the_origin_is_one_hit(method, strand):
    rng = random.Random(6)
    a, b = random_sequence(rng, 130), random_sequence(rng, 70)
    plasmid = b + random_sequence(rng, 3000) + a
    query = a + b if strand == "+" else reverse_complement(a + b)
    (hit,) = pa.search(query, [plasmid], method=method, circular=True, max_evalue=1e-6)
    assert (hit.target_start, hit.target_end, hit.target_length) == (3070, 3270, 3200)
    assert (hit.strand, hit.alignment.cigar) == (strand, "200=")


@METHODS
def test_a_circle_opened_elsewhere_aligns_whole(method):
    plasmid = random_sequence(random.Random(7), 2500)
    for cut in 0, 1, 900, 2499:
        query = plasmid[cut:] + plasmid[:cut]
        (hit,) = pa.search(query, [plasmid], method=method, circular=True, max_evalue=1e-6)
        assert (hit.target_start, hit.alignment.cigar) == (cut, "2500=")


@METHODS
@pytest.mark.parametrize("spare", [300, 301, 302])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_translated_gene_at_every_place_on_a_circle(method, spare, sign):
    rng = random.Random(8)
    gene = "".join(rng.choices(SENSE_CODONS, k=50))
    protein = str(Seq(gene).translate())
    circle = (gene if sign > 0 else reverse_complement(gene)) + random_sequence(rng, spare)
    options = {"translate": "database", "method": method, "circular": True, "max_evalue": 1e-6}
    for cut in [*range(7), 70, 71, 72, *range(146, 156), len(circle) - 1]:
        target = circle[cut:] + circle[:cut]
        (hit,) = pa.search(protein, [target], **options)
        start = -cut % len(circle)
        assert (hit.target_start, hit.target_end, hit.alignment.cigar) == (
            start,
            start + 150,
            "50=",
        )
        strand = (target if sign > 0 else reverse_complement(target)) * 2
        first = hit.target_frame * sign - 1 + 3 * hit.alignment.target_start
        assert Seq(strand[first : first + 150]).translate() == protein


def test_frames_that_run_into_each_other_keep_a_hit_each():
    rng = random.Random(9)
    gene = "".join(rng.choices(SENSE_CODONS, k=50))
    circle = (gene + random_sequence(rng, 31)) * 3 + "A"
    options = {"translate": "database", "max_evalue": 1e-6}
    linear = list(pa.search(str(Seq(gene).translate()), [circle], **options))
    assert [hit.target_frame for hit in linear] == [1, 2, 3]
    hits = pa.search(str(Seq(gene).translate()), [circle], circular=True, **options)
    assert [(hit.target_frame, hit.alignment) for hit in hits] == [
        (hit.target_frame, hit.alignment) for hit in linear
    ]


@METHODS
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("top", [1, 7, None])
def test_chunks_threads_and_other_queries_change_nothing(
    method, circular, top, tmp_path, monkeypatch
):
    rng = random.Random(10)
    queries = [random_sequence(rng, length) for length in (40, 90, 700)]
    targets = [with_copies(rng, rng.choice(queries), 4, 500) for _ in range(12)] + ["A", "AC"]
    options = {"method": method, "circular": circular, "per_target": 0}
    everything = [list(pa.search(query, targets, top=None, **options)) for query in queries]
    (tmp_path / "db").write_text("".join(f">{k}\n{each}\n" for k, each in enumerate(targets)))
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 2000)
    hits = pa.search(queries, tmp_path / "db", top=top, threads=2, **options)
    assert [(hit.target_id, hit.alignment, hit.evalue) for hit in hits] == [
        (hit.target_id, hit.alignment, hit.evalue) for own in everything for hit in own[:top]
    ]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"per_target": -1}, ValueError, "per_target must be 0 or more"),
        ({"per_target": "all"}, TypeError, "per_target must be a whole number"),
        ({"circular": "yes"}, TypeError, "circular must be True or False"),
        ({"composition": None}, TypeError, "composition must be True or False"),
        ({"per_target": 0, "mode": "global"}, ValueError, "per_target needs local or infix mode"),
        ({"circular": True, "band": 3}, ValueError, "circular needs local or infix mode"),
    ],
)
def test_bad_arguments_raise_at_the_call(arguments, error, message):
    with pytest.raises(error, match=message):
        pa.search("ACGTACGT", ["ACGTACGT"], **arguments)

"""`copies_in`, `best_per_region` and the limits on identity and coverage, against brute force."""

import collections
import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import AMINO_ACIDS, mutate, random_sequence, reverse_complement

import pairalign as pa
from pairalign.homology import chunks
from pairalign.homology.extenders import affine, copies
from pairalign.parallel import windows

pytestmark = pytest.mark.filterwarnings("ignore::pairalign.SearchWarning")
CODONS = "GCTCGTAATGATTGTCAAGAAGGTCATATTCTGAAAATGTTTCCGTCTACCTGGTATGTT"


def place_of(found, query_offset=0, target_offset=0):
    ranges = found.query_start, found.query_end, found.target_start, found.target_end
    offsets = query_offset, query_offset, target_offset, target_offset
    return found.score, *map(int.__add__, ranges, offsets)


def overlap(one, other):
    return one[0] < other[1] and other[0] < one[1]


def free_boxes(m, n, taken, copies_in):
    """Every box between the edges of the copies that conflicts with none, and lies in no other."""

    def is_free(box):
        rule = {"query": (True, False), "target": (False, True), "both": (True, True)}[copies_in]
        return not any(all(overlap(box[k], copy[k]) for k in (0, 1) if rule[k]) for copy in taken)

    ranges = [
        [
            (start, end)
            for start in {0, *(copy[k][1] for copy in taken)}
            for end in {length, *(copy[k][0] for copy in taken)}
            if 0 <= start < end <= length
        ]
        for k, length in enumerate((m, n))
    ]
    return filter(is_free, itertools.product(*ranges))


def copies_by_brute_force(aligner, query, target, copies_in, lowest, circular):
    letters, taken, places = target * (1 + circular), [], []
    while True:
        choices = [
            place_of(aligner.align(query[a:b], letters[c:d]), a, c)
            for (a, b), (c, d) in free_boxes(len(query), len(letters), taken, copies_in)
        ]
        best = min(choices, key=lambda at: (-at[0], at[4], at[2], at[3], at[1]), default=[-1])
        if best[0] < lowest:
            return places
        places.append(best)
        for shift in (-len(target), 0, len(target)) if circular else [0]:
            taken.append((best[1:3], (best[3] + shift, best[4] + shift)))


def with_copies(rng, gene, count, spacer):
    pieces = [random_sequence(rng, rng.randrange(spacer))]
    for _ in range(count):
        part = rng.choice([gene, gene, gene[rng.randrange(len(gene) // 2) :], gene[:-8]])
        pieces.append(mutate(rng, part, rng.choice([0, 0.03, 0.1])))
        pieces.append(random_sequence(rng, rng.choice([0, rng.randrange(spacer)])))
    return "".join(pieces)


@pytest.mark.parametrize("circular", [False, True], ids=["line", "circle"])
@pytest.mark.parametrize("copies_in", ["query", "both"])
def test_each_copy_is_the_best_that_is_still_allowed(copies_in, circular, monkeypatch):
    monkeypatch.setattr(windows, "_SMALLEST_OVERLAP", 1)  # so that short targets have windows
    monkeypatch.setattr(copies, "_MANY_LONG_REGIONS", 2)
    monkeypatch.setattr(affine, "_MIN_TARGETS_PER_SCAN", 3)
    monkeypatch.setattr(copies, "_SMALL_TABLE", 1000)
    rng, most = random.Random(1), 0
    for _ in range(40):
        gene = random_sequence(rng, rng.randint(24, 40))
        shapes = [(1, 1), (rng.randint(2, 4), 900)] if rng.random() < 0.5 else [(2, 90), (2, 90)]
        query, target = (with_copies(rng, gene, *shape) for shape in rng.sample(shapes, 2))
        options = {"top": None, "max_evalue": None, "strand": "plus", "circular": circular}
        hits = list(pa.search(query, [target], copies_in=copies_in, min_score=30, **options))
        aligner = pa.Aligner(molecule="nucleotide")
        expected = copies_by_brute_force(aligner, query, target, copies_in, 30, circular)
        assert sorted(place_of(hit.alignment) for hit in hits) == sorted(expected)
        most = max(most, len(hits))
    assert most >= 3


def best_per_region(hits, side):
    partner = "target" if side == "query" else "query"

    def letters(hit):
        start, end, length = (getattr(hit, f"{side}_{name}") for name in ("start", "end", "length"))
        return {(getattr(hit, f"{side}_index"), at % length) for at in range(start, end)}

    kept = []
    order = lambda hit: (-hit.score, -hit.identity, -getattr(hit, f"{partner}_coverage"))  # noqa: E731
    for hit in sorted(hits, key=order):
        own = letters(hit)
        if all(2 * len(own & letters(other)) <= len(own) for other in kept):
            kept.append(hit)
    return [hit for hit in hits if any(hit is other for other in kept)]


def first_of_each(hits, count, key):
    seen = collections.Counter()
    return [hit for hit in hits if seen.update([key(hit)]) or seen[key(hit)] <= (count or 1e9)]


def chosen(every_copy, limits, per_target, side, top):
    """The rules, in the order in which the manual gives them."""
    hits = [
        hit
        for hit in every_copy
        if all(getattr(hit, name.removeprefix("min_")) >= limit for name, limit in limits.items())
    ]
    frames = "query_index", "target_index", "strand", "query_frame", "target_frame"
    hits = first_of_each(hits, per_target, lambda hit: tuple(getattr(hit, n) for n in frames))
    hits = best_per_region(hits, side) if side else hits
    return first_of_each(hits, top, lambda hit: hit.query_index)


def family_and_contigs(rng, kind):
    """Alleles of two genes, and contigs with whole, partial and changed copies on either strand."""
    alphabet, length = ("ACGT", 150) if kind == "nucleotide" else (AMINO_ACIDS, 70)
    models = [random_sequence(rng, length, alphabet) for _ in range(2)]
    genes = [mutate(rng, model, rate, alphabet) for model in models for rate in (0, 0, 0.04)]
    contigs = []
    for _ in range(3):
        pieces = []
        for _ in range(rng.randint(1, 4)):
            model = rng.choice(models)[rng.choice([0, 0, length // 3]) :]
            piece = mutate(rng, model, rng.choice([0, 0.05, 0.15]), alphabet)
            if kind == "translated":
                piece = "".join(CODONS[3 * AMINO_ACIDS.index(each) :][:3] for each in piece)
            if kind != "protein" and rng.random() < 0.5:
                piece = reverse_complement(piece)
            spacer = rng.choice([0, 101, 300])
            pieces += [
                piece,
                random_sequence(rng, spacer, alphabet if kind == "protein" else "ACGT"),
            ]
        contig = "".join(pieces)
        contigs.append(contig[60:] + contig[:60])
    return genes, contigs


@pytest.mark.parametrize("gene_side", ["query", "target"])
@pytest.mark.parametrize("kind", ["nucleotide", "protein", "translated"])
@pytest.mark.parametrize("method", ["exact", "fast", "blast", "fasta"])
def test_the_rules_apply_to_every_copy_in_order(method, kind, gene_side, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 400)
    rng, counts = random.Random(2), collections.Counter()
    for _ in range(12):
        genes, contigs = family_and_contigs(rng, kind)
        sides = (genes, contigs) if gene_side == "query" else (contigs, genes)
        options = {"method": method, "max_evalue": None, "min_score": 60}
        options["circular"] = rng.random() < 0.3
        if kind == "translated":
            options["translate"] = "database" if gene_side == "query" else "query"
        side = rng.choice([None, None, "query", "target"])
        options["copies_in"] = rng.choice([side, "both"] if side else ["target", "query", "both"])
        limits = {"min_identity": rng.choice([0, 0.9, 0.97])}
        limits[f"min_{gene_side}_coverage"] = rng.choice([0, 0.5, 0.9])
        per_target, top = rng.choice([0, 0, 1, 2]), rng.choice([None, None, 1, 3])
        every_copy = list(pa.search(*sides, per_target=0, top=None, **options))
        expected = chosen(every_copy, limits, per_target, side, top)
        options |= {"per_target": per_target, "top": top, "best_per_region": side, **limits}
        assert list(pa.search(*sides, **options)) == expected, options
        with ThreadPoolExecutor(2) as pool:
            assert list(pa.search(*sides, threads=2, executor=pool, **options)) == expected
        counts.update(kept=len(expected), dropped=len(every_copy) - len(expected))
    assert min(counts.values()) > 20


def test_the_python_engine_chooses_the_same_hits():
    genes, contigs = family_and_contigs(random.Random(3), "nucleotide")
    options = {"min_identity": 0.9, "min_target_coverage": 0.8, "best_per_region": "query"}
    hits = list(pa.search(contigs[:1], genes[2:4], **options))
    assert hits
    assert list(pa.search(contigs[:1], genes[2:4], backend="python", **options)) == hits


def test_a_region_of_a_target_goes_to_the_best_query_of_any_batch():
    rng = random.Random(4)
    gene = random_sequence(rng, 80)
    queries = [gene[:70]] * 300 + [gene] + [gene[5:]] * 300
    hits = pa.search(queries, ["ACGT" + gene], best_per_region="target", max_evalue=1e-9)
    assert [hit.query_index for hit in hits] == [300]


def test_ties_for_a_region_go_to_identity_then_coverage_then_input_order():
    rng = random.Random(5)
    gene = random_sequence(rng, 105)
    with_two_changes = gene[:40] + "N" + gene[41:70] + "N" + gene[71:]
    alleles = {"changed": with_two_changes, "longer": gene[:100] + "NN", "a": gene[:100]}
    alleles["b"] = gene[:100]
    winners = []
    while alleles:
        (hit,) = pa.search(gene, alleles, best_per_region="query", max_evalue=1e-9)
        assert hit.score == 200
        winners.append(hit.target_id)
        del alleles[hit.target_id]
    assert winners == ["a", "b", "longer", "changed"]


def test_a_hit_is_dropped_only_if_over_half_of_it_is_covered():
    contig = random_sequence(random.Random(6), 400)
    parts = {"best": contig[:200], "half": contig[150:250], "more": contig[149:248]}
    hits = pa.search(contig, parts, best_per_region="query", max_evalue=1e-9)
    assert [hit.target_id for hit in hits] == ["best", "half"]


def test_the_best_per_query_needs_no_local_mode():
    targets = {"far": "GATTACAGG", "near": "GATTACATT"}
    hits = pa.search("GATTACATT", targets, mode="global", best_per_region="query", strand="plus")
    assert [hit.target_id for hit in hits] == ["near"]


def test_an_exact_allele_is_found_below_a_better_scoring_one():
    gene = random_sequence(random.Random(7), 600)
    changed = "".join("N" if at % 67 == 33 else base for at, base in enumerate(gene))
    alleles = {"longer": changed, "exact": gene[:500]}
    assert [hit.target_id for hit in pa.search(gene, alleles, top=1)] == ["longer"]
    assert [hit.target_id for hit in pa.search(gene, alleles, top=1, min_identity=1)] == ["exact"]


@pytest.mark.parametrize("length", [10, 30, 70, 100, 333])
def test_a_hit_right_at_a_limit_passes(length):
    gene = random_sequence(random.Random(length), 10 * length)
    for tenths in 3, 7, 9:
        options = {"min_identity": 1, "min_query_coverage": tenths / 10, "molecule": "nucleotide"}
        targets = [gene[: tenths * length - 1], gene[: tenths * length]]
        assert [hit.target_index for hit in pa.search(gene, targets, **options)] == [1]
        assert [hit.target_index for hit in pa.align_records(gene, targets, **options)] == [1]


def test_align_records_drops_the_pairs_that_fall_short():
    genes, contigs = family_and_contigs(random.Random(8), "nucleotide")
    every_pair = list(pa.align_records(contigs, genes, strand="both"))
    limits = {"min_identity": 0.93, "min_target_coverage": 0.7, "min_query_coverage": 0.1}
    expected = chosen(every_pair, limits, 0, None, None)
    assert 0 < len(expected) < len(every_pair)
    assert list(pa.align_records(contigs, genes, strand="both", **limits)) == expected


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"min_identity": 90}, ValueError, "min_identity must be a fraction.*for 90%, pass 0.9"),
        ({"min_query_coverage": -0.1}, ValueError, "min_query_coverage must be a fraction"),
        ({"min_target_coverage": float("nan")}, ValueError, "min_target_coverage must be"),
        ({"min_identity": "90%"}, TypeError, "min_identity must be a number"),
        ({"copies_in": "subject"}, ValueError, "unknown copies_in 'subject'"),
        ({"best_per_region": True}, ValueError, "unknown best_per_region True"),
        ({"copies_in": "query", "mode": "infix"}, ValueError, "needs local mode"),
        ({"best_per_region": "query", "band": 9}, ValueError, "neither semiglobal mode nor a band"),
        ({"copies_in": "target", "best_per_region": "query"}, ValueError, "every copy along the"),
    ],
    ids=str,
)
def test_wrong_choices_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        pa.search("GATTACA", ["GATTACA"], **options)

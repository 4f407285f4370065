"""The fast method may miss a hit, but each one that it reports is a hit of the exact search."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import AMINO_ACIDS, EXAMPLES, mutate, random_sequence, reverse_complement

import pairalign as pa
from pairalign.hit_stream import stage_counts
from pairalign.homology import chunks
from pairalign.homology.finders import spaced

pytestmark = pytest.mark.filterwarnings("ignore::pairalign.SearchWarning")
CODONS = "GCTCGTAATGATTGTCAAGAAGGTCATATTCTGAAAATGTTTCCGTCTACCTGGTATGTT"


@pytest.fixture(scope="module")
def proteins():
    return list(pa.read(EXAMPLES / "proteins.fasta"))


def fast(*inputs, **options):
    return list(pa.search(*inputs, method="fast", **options))


def assert_exact(hits, exact, min_recall):
    assert [hit for hit in exact if hit in hits] == hits
    assert len(hits) >= min_recall * len(exact) > 0


def test_real_proteins(proteins):
    options = {"max_evalue": 1e-3, "top": None}
    search = pa.search(proteins[::12], proteins, method="fast", **options)
    assert_exact(list(search), list(pa.search(proteins[::12], proteins, **options)), 0.93)
    assert 0 < stage_counts(search)["seeded pairs"] < 0.2 * len(proteins[::12]) * len(proteins)


def test_every_back_end_gives_the_same_hits(proteins, c_backend):
    rng = random.Random(1)
    genome = random_sequence(rng, 20_000)
    reads = [mutate(rng, genome[at : at + 120], 0.25) for at in range(0, 19_000, 300)]
    for inputs in (proteins[::40], proteins), (reads, [genome]):
        search = pa.search(*inputs, method="fast", backend=c_backend)
        assert list(search) == fast(*inputs, backend="scalar")
        assert stage_counts(search)["spaced regions"] > 0


def test_what_a_query_finds_depends_on_nothing_else(proteins, monkeypatch):
    """With few queries those are indexed, and with many the targets are."""
    targets, queries = proteins[:40], proteins[:150]
    together = fast(queries, targets)
    with ThreadPoolExecutor(2) as pool:
        assert fast(queries, targets, threads=2, executor=pool) == together
    for index in range(0, 150, 7):
        own = [hit.alignment for hit in together if hit.query_index == index]
        assert [hit.alignment for hit in fast([queries[index]], targets)] == own
    monkeypatch.setattr(spaced, "_MAX_INDEXED_LETTERS", 999)
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 5000)
    assert fast(queries, targets, threads=2) == together


def long_sequence(rng, genes, kind):
    """With whole, partial, interrupted and tandem copies."""
    alphabet = "ACGT" if kind == "nucleotide" else AMINO_ACIDS
    spacers = AMINO_ACIDS if kind == "protein" else "ACGT"
    pieces = [random_sequence(rng, 4200, spacers)]
    for _ in range(8):
        gene = rng.choice(genes)[rng.choice([0, 0, 60]) :]
        piece = mutate(rng, gene, rng.choice([0, 0.1, 0.2]), alphabet)
        if rng.random() < 0.3:
            piece = piece[:90] + random_sequence(rng, rng.randrange(250), alphabet) + piece[90:]
        if kind == "translated":
            piece = "".join(CODONS[3 * AMINO_ACIDS.index(each) :][:3] for each in piece)
        pieces.append(
            reverse_complement(piece) if kind != "protein" and rng.random() < 0.4 else piece
        )
        pieces.append(random_sequence(rng, rng.choice([0, 50, 700, 6000]), spacers))
    letters = "".join(pieces)
    return letters[4300:] + letters[:4300] if rng.random() < 0.5 else letters


@pytest.mark.parametrize("long_side", ["query", "target", "circle"])
@pytest.mark.parametrize("kind", ["nucleotide", "protein", "translated"])
def test_each_copy_in_a_long_sequence_is_that_of_the_exact_search(kind, long_side):
    rng, hits, exact = random.Random(2), [], []
    for _ in range(6):
        alphabet = "ACGT" if kind == "nucleotide" else AMINO_ACIDS
        genes = [random_sequence(rng, rng.randint(200, 400), alphabet) for _ in range(2)]
        inputs = [genes, [long_sequence(rng, genes, kind) for _ in range(2)]]
        options = {"per_target": 0, "max_evalue": 1e-4, "circular": long_side == "circle"}
        if long_side == "query":
            inputs, options["copies_in"] = inputs[::-1], "query"
        if kind == "translated":
            options["translate"] = "query" if long_side == "query" else "database"
        hits += fast(*inputs, **options)
        exact += pa.search(*inputs, **options)
    assert_exact(hits, exact, 0.93)


def test_genes_at_80_percent_identity_over_200_bases():
    rng = random.Random(3)
    genome = random_sequence(rng, 60_000)
    other = dict(zip("ACGT", "CGTA", strict=True))
    genes = []
    for at in range(0, 60_000, 200):
        changed = set(rng.sample(range(200), 40))
        genes.append(
            "".join(other[b] if k in changed else b for k, b in enumerate(genome[at : at + 200]))
        )
    assert len(fast(genes, [genome], max_evalue=1e-9)) >= 297


@pytest.mark.parametrize("molecule", ["protein", "nucleotide"])
def test_sequences_too_short_to_seed_are_searched_exactly(molecule):
    rng, alphabet = random.Random(4), AMINO_ACIDS if molecule == "protein" else "ACGT"
    long = [random_sequence(rng, 500, alphabet) for _ in range(3)]
    short = [
        "",
        *(mutate(rng, long[0][100 : 100 + length], 0.1, alphabet) for length in (5, 12, 25)),
    ]
    for inputs in (short, long), (long, short):
        exact = list(pa.search(*inputs, molecule=molecule))
        assert fast(*inputs, molecule=molecule) == exact != []


@pytest.mark.parametrize("unit", ["A", "CA", "GATTACA", "Q", "GPP"])
def test_low_complexity_still_finds_itself_with_few_windows(unit):
    letters = unit * (6000 // len(unit))
    options = {"molecule": "protein" if unit in "QGPP" else "nucleotide", "composition": False}
    search = pa.search(letters, [letters], method="fast", strand="both", **options)
    assert next(search).cigar == f"{len(letters)}="
    assert stage_counts(search)["seed hits"] < 5


@pytest.mark.parametrize(("alphabet", "unit"), [(AMINO_ACIDS, "Q"), ("ACGT", "A"), ("ACGT", "CA")])
def test_a_shared_run_does_not_seed_every_pair(alphabet, unit):
    rng = random.Random(5)
    sequences = [
        random_sequence(rng, 100, alphabet) + unit * 40 + random_sequence(rng, 100, alphabet)
        for _ in range(200)
    ]
    search = pa.search(sequences, sequences, method="fast", top=1)
    assert [hit.target_index for hit in search] == list(range(200))
    assert stage_counts(search)["seeded pairs"] < 0.02 * 200 * 200


def test_a_family_of_alleles(monkeypatch):
    rng = random.Random(6)
    gene = random_sequence(rng, 150, AMINO_ACIDS)
    alleles = [mutate(rng, gene, 0.02, AMINO_ACIDS) for _ in range(90)]
    monkeypatch.setattr(spaced, "_MAX_UNMERGED_HITS", 1000)
    assert fast(alleles[:70], alleles, top=9) == list(pa.search(alleles[:70], alleles, top=9))


def test_a_satellite_gives_only_the_copies_that_are_wanted():
    rng = random.Random(7)
    unit = random_sequence(rng, 171)
    array = "".join(mutate(rng, unit, 0.05) for _ in range(200))
    search = pa.search(unit, [array], method="fast", per_target=2, max_evalue=1e-9)
    assert list(search) == list(pa.search(unit, [array], per_target=2, max_evalue=1e-9))
    assert stage_counts(search)["spaced regions"] < 10


def test_it_has_no_tuning_options_and_needs_local_mode():
    with pytest.raises(ValueError, match="word_size does not apply"):
        fast("GATTACA", ["GATTACA"], word_size=5)
    with pytest.raises(ValueError, match="method 'fast' needs local mode"):
        fast("GATTACA", ["GATTACA"], mode="global")

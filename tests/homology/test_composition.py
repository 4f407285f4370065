"""E-values allow for composition: bias alone is no hit, and relatives stay hits."""

import math
import pickle
import random
import signal
import threading
import tracemalloc

import pytest
from Bio.Seq import Seq
from support import (
    AMINO_ACIDS,
    EXAMPLES,
    mutate,
    needs_c,
    random_sequence,
    reverse_complement,
    write_fasta,
)

import pairalign as pa
from pairalign.alignment import make_alignment, shifted
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.spans import Spans
from pairalign.homology.statistics import statistics_for
from pairalign.homology.statistics.background import background_for
from pairalign.homology.statistics.composition import Correction
from pairalign.homology.statistics.measures import FLANK, measure
from pairalign.homology.statistics.odds import odds_tables
from pairalign.model.molecules import nucleotide_matrix

pytestmark = pytest.mark.filterwarnings("ignore:query .* (has a biased|has another|cannot reach)")
METHODS = pytest.mark.parametrize("method", ["exact", "blast", "fasta"])

PROTEINS = [record.sequence for record in pa.read(EXAMPLES / "proteins.fasta")]
CODONS = {
    str(Seq(a + b + c).translate()): a + b + c for a in "ACGT" for b in "ACGT" for c in "ACGT"
}


def found(queries, targets, limit=1e-3, **options):
    """The E-value of each query and target."""
    hits = list(pa.search(queries, targets, top=None, max_evalue=limit, **options))
    return {(hit.query_index, hit.target_index): hit.evalue for hit in reversed(hits)}


def as_columns(alignment, query, target):
    return AlignmentColumns.of_each([alignment]), Spans.of([query]), Spans.of([target])


def bias_of(query, target, molecule="protein", **options):
    aligner = pa.Aligner(**options)
    alignment = aligner.align(query, target)
    bias = Correction(aligner, molecule).bias(alignment, query.encode(), target.encode())
    return bias, alignment.score


def with_insert(rng, protein, insert):
    at = rng.randrange(len(protein))
    return protein[:at] + insert + protein[at:]


def gene_of(protein):
    return "".join(CODONS.get(letter, "NNN") for letter in protein)


@pytest.mark.parametrize(
    ("unit", "length"),
    [(unit, length) for unit in ("Q", "GS", "PE", "EAAAK") for length in (10, 15, 20, 30, 80)],
)
def test_a_repeat_finds_no_protein_that_merely_holds_it(unit, length):
    rng, letters = random.Random(1), unit * 80
    query = letters[:length]
    repeats = (mutate(rng, letters[: rng.randint(8, 80)], 0.05, AMINO_ACIDS) for _ in range(50))
    targets = [with_insert(rng, rng.choice(PROTEINS), repeat) for repeat in repeats]
    assert len(found(query, targets, 0.1, molecule="protein", composition=False)) > 20
    assert found(query, targets + PROTEINS, molecule="protein") == {}


def test_reversed_proteins_find_what_chance_would():
    queries = [protein[::-1] for protein in PROTEINS[:300]]
    plain, corrected = (found(queries, PROTEINS, 1, composition=each) for each in (False, True))
    strong = [sum(evalue <= 1e-3 for evalue in each.values()) for each in (corrected, plain)]
    assert strong[0] / len(queries) < 0.02 < 0.1 < strong[1] / len(queries)
    assert 0.3 < len(corrected) / len(queries) < 2 < len(plain) / len(queries)


def low_complexity_proteins(rng, count):
    """Unrelated, but each has a stretch of the same few letters."""
    stretches = (random_sequence(rng, 120, "QQQSSNNPAGTHEK") for _ in range(count))
    return [with_insert(rng, random_sequence(rng, 200, AMINO_ACIDS), each) for each in stretches]


@METHODS
@pytest.mark.parametrize("translate", [None, "query", "database", "both"])
def test_every_search_tells_relatives_from_bias(method, translate):
    rng = random.Random(2)
    targets = low_complexity_proteins(rng, 20)
    queries = [mutate(rng, target, 0.3, AMINO_ACIDS) for target in targets[:4]]
    if translate in ("query", "both"):
        queries = [reverse_complement(gene_of(query)) for query in queries]
    if translate in ("database", "both"):
        targets = ["G" + gene_of(target) for target in targets]
    options = {"method": method, "translate": translate}
    options |= {} if method == "exact" else {"mask": False}
    assert len(found(queries, targets, composition=False, **options)) > 30
    assert set(found(queries, targets, **options)) == {(k, k) for k in range(4)}


def test_collagens_find_each_other():
    rng = random.Random(3)

    def triplet():
        return "G" + rng.choice("PPPPAEFLKSD") + rng.choice("PPPPARKQDST")

    ancestor = [triplet() for _ in range(150)]
    family = [
        "".join(triplet() if rng.random() < 0.5 else old for old in ancestor) for _ in "abcde"
    ]
    evalues = found(family, family + PROTEINS)
    assert all(evalues[one, other] < 1e-20 for one in range(5) for other in range(5))


KINDS_OF_DNA = {
    "AT-rich": lambda rng, length: random_sequence(rng, length, "AT" * 7 + "CG"),
    "poly-A": lambda rng, length: random_sequence(rng, length) + "A" * rng.randint(20, 80),
    "microsatellite": lambda rng, length: with_insert(
        rng, random_sequence(rng, length), mutate(rng, rng.choice(["CA", "GATA"]) * 25, 0.04)
    ),
}


@METHODS
@pytest.mark.parametrize("kind", KINDS_OF_DNA)
def test_biased_dna_finds_only_its_relatives(kind, method):
    rng = random.Random(4)
    targets = [KINDS_OF_DNA[kind](rng, 300) for _ in range(30)]
    queries = [mutate(rng, target, 0.1) for target in targets[:10]]
    queries[::2] = map(reverse_complement, queries[::2])
    options = {"method": method} | ({} if method == "exact" else {"mask": False})
    assert len(found(queries, targets, composition=False, **options)) > 30
    assert set(found(queries, targets, **options)) == {(k, k) for k in range(10)}


@METHODS
def test_only_evalues_and_bit_scores_change_and_never_for_the_better(method):
    options = {"method": method, "top": None, "max_evalue": None, "min_score": 40}
    queries = PROTEINS[:30] + low_complexity_proteins(random.Random(5), 2)
    plain = list(pa.search(queries, PROTEINS, composition=False, **options))
    corrected = list(pa.search(queries, PROTEINS, **options))
    assert len(plain) > 50
    for old, new in zip(plain, corrected, strict=True):
        assert (old.query_index, old.target_index) == (new.query_index, new.target_index)
        assert old.alignment == new.alignment
        assert new.evalue >= old.evalue
        assert new.bit_score <= old.bit_score
    assert any(new.evalue > 10 * old.evalue for old, new in zip(plain, corrected, strict=True))


@pytest.mark.parametrize(("molecule", "length"), [("protein", 10), ("nucleotide", 20)])
def test_an_exact_peptide_or_primer_loses_about_a_bit(molecule, length):
    rng = random.Random(6)
    targets = (
        PROTEINS[:99] if molecule == "protein" else [random_sequence(rng, 99) for _ in range(99)]
    )
    queries = [target[20 : 20 + length] for target in targets]
    options = {"paired": True, "molecule": molecule, "evalues": True}
    runs = (pa.align_records(queries, targets, composition=c, **options) for c in (False, True))
    losses = sorted(old.bit_score - new.bit_score for old, new in zip(*runs, strict=True))
    assert 0 <= losses[0] <= losses[49] < 1.5
    assert losses[89] < 3.5


@pytest.mark.parametrize("composition", [True, False])
@pytest.mark.parametrize("strand", ["+", "-"])
def test_align_records_judges_a_pair_as_search_does(composition, strand):
    rng = random.Random(7)
    target = KINDS_OF_DNA["AT-rich"](rng, 1000)
    query = mutate(rng, target[400:500], 0.05) + "G" * 30
    query = query if strand == "+" else reverse_complement(query)
    options = {"composition": composition, "strand": strand}
    (pair,) = pa.align_records(query, target, evalues=True, **options)
    (hit,) = pa.search(query, [target], per_target=1, **options)
    assert pair.bit_score == hit.bit_score
    assert math.isclose(pair.evalue, hit.evalue)
    uncorrected = statistics_for(hit.aligner, "nucleotide").bit_scores(hit.score)
    assert (pair.bit_score < uncorrected - 20) == composition


def test_align_takes_no_composition(run):
    write_fasta("a.fa", {"a": "MKW" + "Q" * 40})
    write_fasta("b.fa", {"b": "Q" * 40 + "HDL"})
    command = "align", "a.fa", "b.fa", "--format", "blast6"
    corrected, plain = (run(*command, *more).out.split() for more in ([], ["--no-composition"]))
    assert corrected[:10] == plain[:10]
    assert float(plain[10]) < 1e-20 < 0.01 < float(corrected[10])
    with pytest.raises(TypeError, match="composition must be True or False"):
        pa.align_records("A", "A", composition="no")


LOPSIDED = pa.Matrix("01-", [[3, -4, -1], [-6, 2.5, -3], [-2, -5, 4]])
SCHEMES = [
    ("protein", AMINO_ACIDS + "BZXU*acd", {"matrix": "BLOSUM62"}),
    ("protein", AMINO_ACIDS, {"matrix": "PAM30", "gap_open": 9.5}),
    ("protein", AMINO_ACIDS + "*1#", {"match": 5, "mismatch": -2}),
    ("protein", "01-", {"matrix": LOPSIDED}),
    ("nucleotide", "ACGTUNRYacgt", {"matrix": nucleotide_matrix(2, -3)}),
    ("nucleotide", "ACGTNRS", {"matrix": "NUC.4.4", "gap_open": 16, "gap_extend": 4}),
    ("nucleotide", "ACGTacgt", {"match": 0.1, "mismatch": -0.25, "case_sensitive": True}),
    ("nucleotide", "ACGT", {"match": 1, "mismatch": -1e9}),
]


@needs_c
@pytest.mark.parametrize(("molecule", "letters", "options"), SCHEMES)
def test_the_c_core_agrees_with_its_twin(molecule, letters, options):
    from pairalign.engine import _native

    rng, aligner = random.Random(8), pa.Aligner(**options)
    tables = odds_tables(
        background_for(aligner, molecule), aligner.matrix, aligner.case_sensitive, 20
    )
    meter, biases = _native.CompositionMeter(tables), set()
    corrections = [Correction(pa.Aligner(**options, backend=b), molecule) for b in pa.backends()]
    corrections.append(pickle.loads(pickle.dumps(corrections[0])))
    for length in [0, 1, 2, 8, 9, 40, 41, 42, 100, 101, 300] * 4 + [1500]:
        some = rng.choice([letters, rng.sample(letters, 2), letters + letters[0] * 20])
        core = rng.choice([random_sequence(rng, length, some), (letters[:3] * length)[:length]])
        flanks = [random_sequence(rng, rng.choice([0, 3, 150]), some) for _ in range(4)]
        query = (flanks[0] + core + flanks[1]).encode()
        target = (flanks[2] + mutate(rng, core, rng.choice([0, 0.2]), some) + flanks[3]).encode()
        case = aligner.align(query, target), query, target
        columns = as_columns(*case)
        assert meter.measure(*columns) == pytest.approx(measure(tables, *columns), abs=1e-7)
        (bias,) = {correction.bias(*case) for correction in corrections}
        assert 0 <= bias <= case[0].score
        biases.add(bias)
    assert len(biases) > 15


@pytest.mark.parametrize(
    ("molecule", "letter", "options"),
    [
        ("nucleotide", "R", {"matrix": nucleotide_matrix(2, -3)}),
        ("nucleotide", "u", {"matrix": nucleotide_matrix(2, -3)}),
        ("nucleotide", "a", {"case_sensitive": True}),
        ("protein", "B", {"matrix": "BLOSUM62"}),
        ("protein", "*", {"matrix": "BLOSUM62"}),
        ("protein", "7", {"match": 5, "mismatch": -2}),
        ("protein", "1", {"matrix": LOPSIDED}),
    ],
)
def test_a_run_of_any_letter_is_bias(molecule, letter, options, backend):
    bias, score = bias_of(letter * 100, letter * 100, molecule, backend=backend, **options)
    assert bias > 0.8 * score > 0


def test_the_bias_follows_the_units_and_ignores_case_and_order():
    rng = random.Random(9)
    query = KINDS_OF_DNA["AT-rich"](rng, 200)
    target = query[:90] + "CC" + query[90:]
    scoring = {"match": 2, "mismatch": -3, "gap_open": 7, "gap_extend": 2}
    bias, score = bias_of(query, target, "nucleotide", **scoring)
    assert 0.2 * score < bias < 0.8 * score
    tenths = {name: value / 10 for name, value in scoring.items()}
    assert bias_of(query, target, "nucleotide", **tenths)[0] == pytest.approx(bias / 10)
    assert bias_of(target.lower(), query, "nucleotide", **scoring)[0] == bias


def test_only_the_flanks_of_a_long_target_are_read(backend):
    rng, aligner = random.Random(10), pa.Aligner(matrix="BLOSUM62", backend=backend)
    near = random_sequence(rng, 2 * FLANK + 30, AMINO_ACIDS + "QQQQ").encode()
    query, correction = near[FLANK:-FLANK], Correction(aligner, "protein")
    alignment = aligner.align(query, near)
    far = as_columns(shifted(alignment, 0, 40_000_000), query, bytes(40_000_000) + near)
    tracemalloc.start()
    (bias,) = correction.biases(*far)
    assert tracemalloc.get_traced_memory()[1] < 4_000_000
    tracemalloc.stop()
    assert bias == correction.bias(alignment, query, near) > 0
    with pytest.raises(ValueError, match="does not lie within"):
        correction.bias(alignment, query, near[:FLANK])


@needs_c
@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="signals a thread")
def test_a_long_alignment_lets_threads_run_and_answers_signals():
    from pairalign.engine import _native

    letters, aligner = b"ACGTT" * 10_000_000, pa.Aligner()
    size = len(letters)
    raw = 2 * size, 0, size, 0, size, f"{size}=", size
    columns = as_columns(make_alignment(raw, letters, letters, None), letters, letters)
    tables = odds_tables(background_for(aligner, "nucleotide"), None, False, 20)
    meter = _native.CompositionMeter(tables)
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    sender = threading.Timer(0.05, signal.pthread_kill, (threading.get_ident(), signal.SIGUSR1))
    try:
        with pytest.raises(KeyboardInterrupt) as stopped:
            sender.start()
            meter.measure(*columns)
    finally:
        sender.join()
        signal.signal(signal.SIGUSR1, previous)
    assert stopped.traceback[-1].name.endswith("keep_going")  # the core's watcher saw it

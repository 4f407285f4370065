"""The seeded methods beside the exact search."""

import random

import pytest
from support import (
    AMINO_ACIDS,
    EXAMPLES,
    mutate,
    operations_of,
    random_sequence,
    reverse_complement,
    score_columns,
)

import pairalign as pa
from pairalign.homology import chunks
from pairalign.homology.finders import seeded

METHODS = pytest.mark.parametrize("method", ["blast", "fasta"])


@pytest.fixture(scope="module")
def proteins():
    return pa.Database.from_file(EXAMPLES / "proteins.fasta")


@pytest.fixture(scope="module")
def queries(proteins):
    rng = random.Random(1)
    changed = [mutate(rng, proteins[k], 0.35, AMINO_ACIDS) for k in range(10)]
    return [next(pa.read(EXAMPLES / "query.fasta")).sequence, *changed]


@pytest.fixture(scope="module")
def genome():
    return random_sequence(random.Random(2), 100_000)


def check_hits(hits, targets):
    """No hit beats the exact score, and each CIGAR earns its own."""
    for hit in hits:
        query = hit.query_sequence if hit.strand == "+" else reverse_complement(hit.query_sequence)
        target, found = targets[hit.target_index], hit.alignment
        pieces = (
            query[found.query_start : found.query_end],
            target[hit.target_start : hit.target_end],
        )
        assert score_columns(hit.aligner, *pieces, operations_of(found.cigar)) == hit.score
        assert hit.score <= hit.aligner.score(query, target)
    order = [(hit.query_index, -hit.score, hit.target_index) for hit in hits]
    assert order == sorted(order)


@METHODS
@pytest.mark.parametrize(
    "scoring",
    [{}, {"matrix": "BLOSUM45", "gap_open": 16, "gap_extend": 2}, {"gap_open": 11.5}],
    ids=str,
)
def test_proteins(method, scoring, queries, proteins):
    exact = {
        (h.query_index, h.target_index): h
        for h in pa.search(queries, proteins, max_evalue=1e-6, **scoring)
    }
    hits = list(pa.search(queries, proteins, method=method, **scoring))
    check_hits(hits, proteins)
    best = {(hit.query_index, hit.target_index): hit for hit in reversed(hits)}
    assert len(exact) > 20
    assert sum(key in best and best[key] == hit for key, hit in exact.items()) >= 0.8 * len(exact)


@METHODS
def test_reads_on_both_strands(method, genome):
    rng = random.Random(3)
    starts = range(0, 99_850, 5000)
    reads = [mutate(rng, genome[at : at + 150], 0.06) for at in starts]
    reads[1::2] = map(reverse_complement, reads[1::2])
    hits = list(pa.search(reads, [genome], method=method, max_evalue=1e-6))
    check_hits(hits, [genome])
    assert [hit.strand for hit in hits] == ["+", "-"] * 10
    assert all(abs(hit.target_start - at) < 30 for hit, at in zip(hits, starts, strict=True))


@METHODS
def test_a_long_pair(method, genome):
    query = mutate(random.Random(4), genome[30_000:36_000], 0.02)
    (hit,) = pa.search(query, [genome], method=method, max_evalue=1e-6)
    assert hit.score == pa.score(query, genome)


@METHODS
def test_results_do_not_depend_on_how_the_work_is_divided(
    method, queries, proteins, monkeypatch, c_backend
):
    expected = list(pa.search(queries, proteins, method=method))
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 30_000)
    monkeypatch.setitem(seeded._MAX_INDEXED_LETTERS, "protein", 500)
    options = {"method": method, "threads": 3, "backend": c_backend}
    assert list(pa.search(queries, EXAMPLES / "proteins.fasta", **options)) == expected


def test_several_hsps_in_a_target(genome):
    query = genome[1000:1200] + genome[50_000:50_100]
    hits = list(
        pa.search(
            query, [genome + reverse_complement(genome[1000:1150])], method="blast", max_evalue=1e-6
        )
    )
    places = [(hit.strand, round(hit.target_start, -2)) for hit in hits]
    assert places == [("+", 1000), ("-", 100_000), ("+", 50_000)]


def test_seeds_are_exact_words_of_the_size_asked(genome):
    def every(step):
        return "".join("N" if k % step == 0 else base for k, base in enumerate(genome[500:900]))

    def found(query, **tuning):
        return len(list(pa.search(query, [genome], method="blast", max_evalue=1e-20, **tuning)))

    assert (found(every(12)), found(every(11)), found(every(11), word_size=10)) == (1, 0, 1)
    assert (found(every(29), word_size=28), found(every(28), word_size=28)) == (1, 0)


def test_neighbours_and_two_hits():
    def found(query, target, **tuning):
        return len(
            list(pa.search(query, [target], method="blast", max_evalue=1, mask=False, **tuning))
        )

    # No letter is equal, but each three score 8.
    query, target = "IFK" * 8, "VYR" * 8
    assert (found(query, target), min(found(query, target, threshold=7), 1)) == (0, 1)
    # One word, WCW, among letters that score too little to make another.
    query, target = "ILVSTAE" * 4 + "XWCWX", "VMITSSD" * 4 + "XWCWX"
    assert (found(query, target), found(query, target, window=0)) == (0, 1)


def test_low_complexity_does_not_seed_unless_asked():
    for query in ("QQQPQQQQQQQPQQQQQQQQQPQQQQQ", "CA" * 40):
        target = "GT" * 5 + query
        plain = {"method": "blast", "composition": False}
        with pytest.warns(UserWarning, match="masking"):
            assert list(pa.search(query, [target], **plain)) == []
        hit = next(pa.search(query, [target], mask=False, **plain))
        assert hit.alignment.cigar == f"{len(query)}="


def test_every_copy_is_found_up_to_the_cap(genome):
    rng = random.Random(5)
    query = genome[:300]
    copies = [mutate(rng, query, 0.1) + random_sequence(rng, 200) for _ in range(600)]
    limits = {"method": "blast", "top": None, "max_evalue": 1e-20}
    assert len(list(pa.search(query, ["".join(copies[:250])], **limits))) == 250
    with pytest.warns(UserWarning, match="more copies"):
        assert 500 <= len(list(pa.search(query, ["".join(copies)], **limits))) <= 512
    limits |= {"method": "fasta", "per_target": 0}
    assert len(list(pa.search(query, ["".join(copies[:250])], **limits))) == 250
    with pytest.warns(UserWarning, match="more copies"):
        assert 1000 <= len(list(pa.search(query, ["".join(copies * 2)], **limits))) <= 1024


@pytest.mark.filterwarnings("ignore:a target has more copies", "ignore:.*--per-target")
@METHODS
@pytest.mark.parametrize("unit", ["A", "ACGGT", "GATTACAGGCATTCAGCCATGAC"])
def test_repeats_stay_bounded(method, unit):
    query, target = (unit * 2000)[:2000], unit * (100_000 // len(unit))
    hits = list(pa.search(query, [target], method=method, mask=False, top=None, composition=False))
    assert hits[0].alignment.cigar == "2000="
    assert len(hits) <= 2 * 512


@METHODS
def test_a_query_shorter_than_a_word_is_searched_exactly(method, proteins):
    limits = {"max_evalue": None, "top": 20}
    assert list(pa.search(["W", "WC"], proteins, method=method, **limits)) == list(
        pa.search(["W", "WC"], proteins, **limits)
    )


def test_the_python_engine_searches_exactly_and_says_so():
    with pytest.warns(UserWarning, match="searching exactly"):
        (hit,) = pa.search("MKWVLE", ["MKWVLE"], method="blast", backend="python")
    assert hit.alignment.cigar == "6="


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"word_size": 9}, "word_size must be from 2 to 4"),
        ({"window": 2}, "window must be 0 for single hits, or from 3"),
        ({"threshold": 0}, "threshold must be above 0"),
        ({"threshold": 2, "word_size": 4}, "threshold is too low"),
        ({"gapped_drop": -1}, "gapped_drop must be above 0"),
        ({"ungapped_drop": 1e9}, "ungapped_drop must be above 0 and at most"),
        ({"mode": "global"}, "needs local mode"),
        ({"gap_open": 11 + 1 / 3}, "needs small whole or decimal scores"),
        ({"match": 1}, "needs a matrix"),
        ({"method": "fasta", "window": 9}, "window does not apply"),
        ({"method": "exact", "word_size": 3}, "word_size does not apply"),
    ],
    ids=str,
)
def test_bad_parameters(arguments, message):
    with pytest.raises(ValueError, match=message):
        pa.search("MKWVLE", ["MKWVLE"], **{"method": "blast", **arguments})


@METHODS
def test_a_bad_letter_names_its_record(method):
    with pytest.raises(ValueError, match=r"'\?' at position 2 .* of target 'b'"):
        list(pa.search("MKWVLEHHCDAS", {"a": "MKWVLE", "b": "MK?"}, method=method))


@pytest.mark.parametrize(
    ("method", "alphabet", "length"),
    [("fasta", "ACGT", 400_000), ("fasta", AMINO_ACIDS, 60_000), ("blast", AMINO_ACIDS, 700_000)],
)
def test_the_end_of_a_long_query_seeds_too(method, alphabet, length):
    """Each word occurs there often by chance, which the limit on repeats must not punish."""
    query = random_sequence(random.Random(1), length, alphabet)
    hits = pa.search(query, [query[-300:-100]], method=method, max_evalue=1e-20)
    assert [(hit.query_start, hit.cigar) for hit in hits] == [(length - 300, "200=")]

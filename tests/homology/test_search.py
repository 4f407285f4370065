"""The exact search against scoring every pair by hand."""

import pickle
import random

import pytest
from support import AMINO_ACIDS, EXAMPLES, kernels_run, mutate, random_sequence, reverse_complement

import pairalign as pa
from pairalign.hit_stream import stage_counts
from pairalign.homology import chunks


@pytest.fixture(scope="module")
def proteins():
    return pa.Database.from_file(EXAMPLES / "proteins.fasta")


@pytest.fixture(scope="module")
def query():
    return next(pa.read(EXAMPLES / "query.fasta"))


def test_hits_are_the_best_scores_in_order(proteins, query):
    aligner = pa.Aligner(matrix="BLOSUM62")
    scores = [aligner.score(query, target) for target in proteins]
    ranked = sorted(range(len(scores)), key=lambda index: -scores[index])
    hits = list(pa.search(query, proteins, top=None, max_evalue=None))
    assert [hit.target_index for hit in hits] == ranked
    for hit in hits:
        assert hit.alignment == aligner.align(query, proteins[hit.target_index])
        assert (hit.query_id, hit.target_id) == (query.id, proteins.ids[hit.target_index])
    assert hits[0].evalue < 1e-30 < hits[-1].evalue
    assert pickle.loads(pickle.dumps(hits[0])) == hits[0]


@pytest.mark.parametrize(
    "limits",
    [{"top": 3}, {"max_evalue": 1e-3}, {"min_score": 45}, {"top": 25, "max_evalue": 9}, {}],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:query '3' cannot reach")
def test_limits_and_chunks(proteins, query, limits, monkeypatch):
    queries = [query, proteins[5], "", "W"]
    everything = list(pa.search(queries, proteins, top=None, max_evalue=None))
    expected = []
    for index in range(len(queries)):
        passing = [
            hit
            for hit in everything
            if hit.query_index == index
            and hit.evalue <= limits.get("max_evalue", 10)
            and hit.score >= limits.get("min_score", 0)
        ]
        expected += passing[: limits.get("top", 500)]
    assert expected
    assert list(pa.search(queries, proteins, **limits)) == expected
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 9000)
    monkeypatch.setattr("pairalign.homology.run.MAX_QUERIES_PER_SCAN", 3)
    assert list(pa.search(queries, EXAMPLES / "proteins.fasta", threads=2, **limits)) == expected


@pytest.mark.parametrize("scoring", [{}, {"gap_open": 10, "gap_extend": 2}], ids=str)
def test_the_upper_bound_loses_no_hit(proteins, simd_backend, scoring):
    rng = random.Random(1)
    queries = [mutate(rng, proteins[k], 0.55, AMINO_ACIDS) for k in range(0, 300, 20)]
    everything = list(pa.search(queries, proteins, top=None, max_evalue=None, **scoring))
    for limit in (1e-12, 1e-6, 1e-3, 0.1):
        kernels_run()
        hits = pa.search(queries, proteins, max_evalue=limit, backend=simd_backend, **scoring)
        assert list(hits) == [hit for hit in everything if hit.evalue <= limit]
        assert "bound lanes" in kernels_run()


def test_a_hit_passes_its_own_evalue_as_the_limit(proteins, query):
    for hit in pa.search(query, proteins):
        assert hit in pa.search(query, proteins, max_evalue=hit.evalue)


def test_paths_where_they_do_and_do_not_belong(proteins, query):
    assert list(pa.search(query, EXAMPLES.glob("prot*"))) == list(pa.search(query, proteins))
    with pytest.raises(TypeError, match="pass Path"):
        pa.search(str(EXAMPLES / "query.fasta"), proteins)
    twice = list(pa.search([EXAMPLES / "query.fasta"] * 2, proteins, top=1))
    assert [(hit.query_index, hit.query_id) for hit in twice] == [(0, query.id), (1, query.id)]
    with pytest.raises(TypeError, match="is a path, not a sequence"):
        pa.search([query, EXAMPLES / "query.fasta"], proteins)


def test_a_weaker_hit_replaces_one_that_fails_as_the_database_grows(tmp_path, monkeypatch):
    rng = random.Random(1)
    query = random_sequence(rng, 300, AMINO_ACIDS)
    short, long = query[:14], "X" * 3000 + query[:15] + "X" * 3000
    (tmp_path / "db").write_text(f">short\n{short}\n>long\n{long}\n>filler\n{'X' * 90_000}\n")
    plain = {"molecule": "protein", "composition": False}
    better, weaker = pa.search(query, tmp_path / "db", max_evalue=None, **plain)
    assert (better.target_id, weaker.evalue < better.evalue) == ("long", True)
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 7000)
    limit = (better.evalue + weaker.evalue) / 2
    hits = pa.search(query, tmp_path / "db", top=1, max_evalue=limit, **plain)
    assert list(hits) == [weaker]


def test_every_back_end_finds_the_same(proteins, backend):
    few = [proteins[k][:25] for k in range(70)]
    expected = list(pa.search(few[3], few))
    assert expected[0].target_index == 3
    assert list(pa.search(few[3], few, backend=backend)) == expected


@pytest.mark.filterwarnings("ignore:.*--per-target")
def test_both_strands_of_a_chromosome():
    rng = random.Random(2)
    genome = random_sequence(rng, 300_000)
    genome += genome[1000:1400]  # a tie, which the earlier copy must win
    starts = [1100, 2000, 150_000, 299_800]
    reads = [mutate(rng, genome[start : start + 150], 0.04) for start in starts]
    queries = [*reads, *map(reverse_complement, reads)]
    kernels_run()
    hits = list(pa.search(queries, {"chr": genome}, max_evalue=1e-10, threads=2))
    assert "bound lanes" in kernels_run() or pa.backends()[0] == "scalar"
    assert [hit.strand for hit in hits] == list("++++----")
    for hit, read in zip(hits, reads * 2, strict=True):
        assert hit.alignment == pa.align(read, genome)
        assert (hit.target_id, hit.target_length) == ("chr", len(genome))
    assert len(list(pa.search(queries, [genome], max_evalue=1e-10, strand="minus"))) == 4


def test_minus_strand_positions_count_along_the_query_as_given():
    target = random_sequence(random.Random(3), 60)
    (hit,) = pa.search("NNNNN" + reverse_complement(target), [target], top=1)
    assert (hit.strand, hit.query_start, hit.query_end) == ("-", 5, 65)
    assert (hit.alignment.query_start, hit.alignment.cigar) == (0, "60=")


def test_nucleotides_read_u_as_t_and_n_matches_nothing():
    bases = "ACGGTCATTGACCATGGCAT"
    (hit,) = pa.search((bases + "N" + bases).replace("T", "U"), [bases + "N" + bases], top=1)
    assert (hit.score, hit.alignment.cigar) == (77, "20=1X20=")


def test_without_statistics_it_says_so_and_ranks_by_score(proteins, query):
    with pytest.warns(UserWarning, match="no bit scores or E-values"):
        hits = list(pa.search(query, proteins, mode="global", top=30))
    scores = pa.Aligner("global", matrix="BLOSUM62").scan(query, proteins)
    assert [hit.score for hit in hits] == sorted(scores, reverse=True)[:30]
    assert {(hit.evalue, hit.bit_score) for hit in hits} == {(None, None)}


def test_nothing_to_search(query, tmp_path):
    (tmp_path / "empty").write_text("")
    for queries, database in (
        ([], ["MKV"]),
        (query, []),
        (query, [""]),
        (query, tmp_path / "empty"),
    ):
        assert list(pa.search(queries, database)) == []


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"method": "magic"}, ValueError, "unknown method"),
        ({"top": 0}, ValueError, "top must be 1 or more"),
        ({"max_evalue": float("nan")}, ValueError, "max_evalue must be 0 or more"),
        ({"strand": "minus"}, ValueError, "no minus strand"),
        ({"strand": "up"}, ValueError, "unknown strand"),
        ({"molecule": "dna"}, ValueError, "unknown molecule"),
        ({"threads": 0}, ValueError, "threads must be"),
        ({"evalue": 1}, TypeError, "unknown option 'evalue'"),
    ],
)
def test_bad_arguments_raise_at_the_call(proteins, query, arguments, error, message):
    with pytest.raises(error, match=message):
        pa.search(query, proteins, **arguments)


def test_bad_sequences(proteins):
    with pytest.raises(ValueError, match="query looks like nucleotide and the target like protein"):
        pa.search("ACGT" * 20, proteins)
    with pytest.raises(ValueError, match=r"'\?' at position 3 .* of query 'odd'"):
        list(pa.search({"fine": "MKVLE", "odd": "MKV?LE"}, proteins))


@pytest.mark.parametrize("max_evalue", [None, 10])
def test_a_full_top_spares_the_later_chunks_their_weak_targets(query, max_evalue, monkeypatch):
    path, limits = EXAMPLES / "proteins.fasta", {"top": 3, "max_evalue": max_evalue}
    expected = list(pa.search(query, path, **limits))
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 10_000)
    found = pa.search(query, path, **limits)
    assert list(found) == expected
    unlimited = pa.search(query, path, **limits | {"top": None})
    passing = len(list(unlimited))
    assert stage_counts(unlimited)["scan regions"] >= passing
    assert stage_counts(found)["scan regions"] < stage_counts(unlimited)["scan regions"] * 0.8
    assert stage_counts(found)["tracebacks"] < stage_counts(unlimited)["tracebacks"] * 0.8

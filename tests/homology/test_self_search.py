"""A search of a file against itself scores each pair once, and gives the same hits."""

import random

import pytest
from support import EXAMPLES, mutate, random_sequence

import pairalign as pa
from pairalign.hit_stream import stage_counts
from pairalign.homology import run
from pairalign.homology.finders import self_scan

pytestmark = pytest.mark.filterwarnings("ignore::pairalign.SearchWarning")


@pytest.fixture(autouse=True)
def many_passes(monkeypatch):
    monkeypatch.setattr(run, "MAX_QUERIES_PER_SCAN", 7)


@pytest.fixture(scope="module")
def proteins():
    real = [record.sequence for record in pa.read(EXAMPLES / "proteins.fasta")][:90]
    return [*real[:40], "", real[3][:25], real[50][20:60], *real[40:], real[0], real[1][:14]]


def mirrored_scores(queries, targets, **options):
    """Each query by itself is no search against itself, so it gives the expected hits."""
    search = pa.search(queries, targets, **options)
    hits = [(hit.query_index, hit.target_index, hit.alignment, hit.evalue) for hit in search]
    assert hits == [
        (index, hit.target_index, hit.alignment, hit.evalue)
        for index, query in enumerate(queries)
        for hit in pa.search([query], targets, **options)
    ]
    return stage_counts(search)["mirrored scores"]


@pytest.mark.parametrize(
    "options",
    [{}, {"max_evalue": 1e-3}, {"top": 12, "per_target": 0}, {"top": 3, "threads": 2}],
)
def test_proteins(proteins, options):
    database = pa.Database(proteins)
    for _ in range(2):  # A `Database` keeps nothing of the first search.
        assert mirrored_scores(proteins, database, molecule="protein", **options) > 0


def test_nucleotides_on_one_strand_with_a_long_target():
    rng = random.Random(1)
    genome = random_sequence(rng, 9000)
    pieces = [mutate(rng, genome[at : at + 90], 0.1) for at in range(0, 1500, 50)]
    sequences = [*pieces[:10], genome, *pieces[10:]]
    assert mirrored_scores(sequences, sequences, strand="plus") > 0
    assert mirrored_scores(sequences, sequences) == 0


def test_too_many_scores_to_keep(proteins, monkeypatch):
    every = mirrored_scores(proteins, proteins, molecule="protein")
    monkeypatch.setattr(self_scan, "_MAX_KEPT_SCORES", every // 2)
    assert 0 < mirrored_scores(proteins, proteins, molecule="protein") < every


def test_queries_that_only_start_as_the_database(proteins, monkeypatch):
    monkeypatch.setattr("pairalign.sequences.sources.SAMPLED_SEQUENCES", 10)
    queries = proteins[:30] + proteins[:29:-1]
    assert mirrored_scores(queries, proteins, molecule="protein") > 0

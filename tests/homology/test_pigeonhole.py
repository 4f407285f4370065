"""The exact search skips the scan for nearly perfect matches, and reports what the scan would."""

import functools
import random
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import (
    AMINO_ACIDS,
    mutate,
    random_sequence,
    reverse_complement,
    write_fasta,
)

import pairalign as pa
from pairalign.hit_stream import stage_counts
from pairalign.homology import chunks
from pairalign.homology.distributed import shards
from pairalign.homology.finders import pigeonhole
from pairalign.output import render


@functools.cache
def genomes_and_reads():
    rng = random.Random(1)
    bases = functools.partial(random_sequence, rng)
    twice, unit, lure = bases(150), bases(31), bases(150)
    seedless = "".join("AC"[x == "A"] if at % 8 == 4 else x for at, x in enumerate(lure))
    genomes = {
        "first": bases(30_000) + twice + bases(9000) + lure[:60] + bases(9000) + unit * 20,
        "second": bases(20_000) + "N" * 300 + reverse_complement(twice) + bases(20_000),
        "third": bases(9000) + seedless + bases(9000) + "A" * 200 + bases(9000),
    }
    first, second, third = genomes.values()
    reads = {
        "plain": mutate(rng, first[5000:5150], 0.02),
        "minus": reverse_complement(mutate(rng, third[300:450], 0.02)),
        "gene": mutate(rng, second[3000:4000], 0.05),
        "two equal places": twice,
        "tandem": unit * 4,
        "best far from the seeds": lure,
        "long insertion": first[7000:7075] + first[7105:7180],
        "with N": second[19_900:20_050],
        "low complexity": "A" * 100,
        "clipped": bases(20) + first[12_000:12_110] + bases(20),
        "at the start": "GG" + second[:148],
        "at the end": second[-148:] + "GG",
        "across the origin": second[-75:] + second[:75],
        "chimeric": first[100:175] + third[100:175],
        "stranger": bases(150),
    }
    return genomes, reads


def outcome(*arguments, **options):
    """The hits, their mapping qualities and the warnings; and then the stage counts."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hits = list(search := pa.search(*arguments, **options))
    text = "".join(render(hits, "paf", None, False, None))
    messages = {str(each.message) for each in caught if "per_target" not in str(each.message)}
    return (hits, text, messages), stage_counts(search)


def assert_equals_the_scan(monkeypatch, *arguments, **options):
    found, counts = outcome(*arguments, **options)
    with monkeypatch.context() as patch:
        patch.setattr(pigeonhole, "is_worth_trying", lambda *_: False)
        scanned, scan_counts = outcome(*arguments, **options)
    assert found == scanned
    assert found[0]
    assert counts["pigeonhole regions"] > 0 == scan_counts["pigeonhole regions"]
    assert counts["pigeonhole frames"] == scan_counts["scan frames"]
    return counts["scan frames"] / scan_counts["scan frames"]


@pytest.mark.parametrize(
    "options",
    [
        {"top": 1},
        {"top": 2},
        {"top": 1, "max_evalue": None, "composition": False},
        {"top": 3, "per_target": 0},
        {"top": 1, "circular": True},
        {"top": 1, "threads": 2, "strand": "plus"},
        {"top": 1, "mode": "infix"},
        {"top": 1, "iupac": True},
        {"min_score": 240, "top": None},
        {"min_score": 240, "per_target": 0, "top": None},
    ],
    ids=str,
)
def test_reads_against_genomes(simd_backend, options, monkeypatch):
    genomes, reads = genomes_and_reads()
    scanned = assert_equals_the_scan(monkeypatch, reads, genomes, backend=simd_backend, **options)
    # Only a read with as many nearly perfect places as `top` asks for can be settled by them.
    assert scanned < (0.6 if options["top"] in (1, None) else 1)


def test_a_file_in_several_chunks(simd_backend, tmp_path, monkeypatch):
    genomes, reads = genomes_and_reads()
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 45_000)
    path = write_fasta(tmp_path / "genomes.fa", genomes)
    assert assert_equals_the_scan(monkeypatch, reads, path, top=1, backend=simd_backend) < 0.6


@pytest.mark.parametrize("in_a_file", [False, True])
@pytest.mark.parametrize("options", [{"top": 1}, {"top": None, "min_score": 240}], ids=str)
def test_an_executor_takes_the_same_short_cut(in_a_file, options, tmp_path, monkeypatch):
    genomes, reads = genomes_and_reads()
    monkeypatch.setattr(shards, "SHARD_BYTES", (20_000, 20_000))
    database = write_fasta(tmp_path / "genomes.fa", genomes) if in_a_file else genomes
    with ThreadPoolExecutor(2) as pool:
        assert assert_equals_the_scan(monkeypatch, reads, database, executor=pool, **options) < 0.6
        shared, counts = outcome(reads, database, executor=pool, **options)
    assert shared == outcome(reads, database, **options)[0]
    assert counts["pigeonhole frames"] >= 2 * 2 * len(reads)  # both strands, in several shards


def test_proteins(simd_backend, monkeypatch):
    rng = random.Random(2)
    proteins = [random_sequence(rng, 300, AMINO_ACIDS) for _ in range(100)]
    queries = [mutate(rng, proteins[k], k / 40, AMINO_ACIDS) for k in range(12)]
    options = {"top": 1, "molecule": "protein", "backend": simd_backend}
    assert assert_equals_the_scan(monkeypatch, queries, proteins, **options) < 1


@pytest.mark.parametrize(("names", "scanned"), [("plain minus gene", 0), ("plain stranger", 1)])
def test_only_a_read_without_a_place_is_scanned_for(simd_backend, names, scanned):
    genomes, reads = genomes_and_reads()
    some = {name: reads[name] for name in names.split()}
    _, counts = outcome(some, genomes, top=1, backend=simd_backend)
    assert (counts["pigeonhole frames"], counts["scan frames"]) == (2 * len(some), 2 * scanned)
    assert counts["passes"] == 1 + scanned


@pytest.mark.parametrize("top", [None, 2])
def test_every_place_within_some_edits_needs_no_scan(top):
    """Its scores are negative, unlike those of the usual scoring."""
    rng = random.Random(9)
    unit = random_sequence(rng, 150)
    genome = "".join(random_sequence(rng, 20_000) + mutate(rng, unit, k / 100) for k in range(9))
    options = {"mode": "infix", "match": 0, "mismatch": -1, "gap": 1, "per_target": 0, "top": top}
    search = pa.search(unit, [genome], min_score=-7, **options)
    scanned = list(pa.search(unit, [genome], min_score=-7, backend="scalar", **options))
    assert list(search) == scanned
    assert len(scanned) >= 2
    assert stage_counts(search)["scan frames"] == 0

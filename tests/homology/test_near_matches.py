"""The exact search skips its scan for near matches, and reports what the scan would."""

import functools
import random
import warnings

import pytest
from support import (
    AMINO_ACIDS,
    kernels_run,
    mutate,
    random_sequence,
    reverse_complement,
    write_fasta,
)

import pairalign as pa
from pairalign.homology import chunks, near_matches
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
    """The hits, their SAM flags and qualities, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hits = list(pa.search(*arguments, **options))
    is_dna = "translate" not in options and "molecule" not in options
    text = "".join(render(hits, "paf", None, False, None)) if is_dna else ""
    return (
        hits,
        text,
        {str(each.message) for each in caught if "per_target" not in str(each.message)},
    )


def assert_equals_the_scan(monkeypatch, *arguments, **options):
    kernels_run()
    found = outcome(*arguments, **options)
    assert "pieces" in kernels_run()
    with monkeypatch.context() as patch:
        patch.setattr(near_matches, "may_pay", lambda *_: False)
        assert found == outcome(*arguments, **options)
    assert found[0]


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
        {"min_score": 240},
        {"min_score": 240, "per_target": 0, "top": None},
    ],
    ids=str,
)
def test_reads_against_genomes(simd_backend, options, monkeypatch):
    genomes, reads = genomes_and_reads()
    assert_equals_the_scan(monkeypatch, reads, genomes, backend=simd_backend, **options)


def test_a_file_in_several_chunks(simd_backend, tmp_path, monkeypatch):
    genomes, reads = genomes_and_reads()
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 45_000)
    path = write_fasta(tmp_path / "genomes.fa", genomes)
    assert_equals_the_scan(monkeypatch, reads, path, top=1, backend=simd_backend)


def test_proteins(simd_backend, monkeypatch):
    rng = random.Random(2)
    proteins = [random_sequence(rng, 300, AMINO_ACIDS) for _ in range(100)]
    queries = [mutate(rng, proteins[k], k / 40, AMINO_ACIDS) for k in range(12)]
    options = {"top": 1, "molecule": "protein", "backend": simd_backend}
    assert_equals_the_scan(monkeypatch, queries, proteins, **options)


def test_only_a_read_without_a_place_is_scanned_for(simd_backend, monkeypatch):
    genomes, reads = genomes_and_reads()
    scanned, run_pass = [], near_matches.run_pass

    def noting(plan, queries, *rest):
        scanned.extend(query.id for query in queries)
        return run_pass(plan, queries, *rest)

    monkeypatch.setattr(near_matches, "run_pass", noting)
    some = {name: reads[name] for name in ("plain", "stranger", "minus", "gene")}
    list(pa.search(some, genomes, top=1, backend=simd_backend))
    assert scanned == ["stranger"]

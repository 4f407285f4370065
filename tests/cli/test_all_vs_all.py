"""all-vs-all: its strands, its warning of coverage, and its text table."""

import json
import random
import tracemalloc

import pytest
from support import mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa


def values(run, *flags):
    out = run("all-vs-all", "all.fa", "--format", "jsonl", *flags).out
    return [list(json.loads(line).values())[2] for line in out.splitlines()]


@pytest.mark.parametrize("strand", ["both", "minus"])
@pytest.mark.parametrize("mode", ["local", "global", "infix", "extend"])
def test_each_value_is_that_of_align(run, mode, strand):
    rng = random.Random(1)
    gene = random_sequence(rng, 80)
    sequences = [mutate(rng, gene, 0.04) for _ in range(4)]
    sequences[1::2] = map(reverse_complement, sequences[1::2])
    write_fasta("all.fa", dict(enumerate(sequences)))
    hits = list(pa.align_records(sequences, sequences, mode=mode, strand=strand))
    flags = "--mode", mode, "--strand", strand
    assert values(run, *flags) == [hit.score for hit in hits]
    identities = values(run, *flags, "--value", "identity")
    for hit, identity in zip(hits, identities, strict=True):
        if hit.query_index <= hit.target_index or mode in ("infix", "extend"):
            assert identity == hit.alignment.identity
        else:
            assert identity == identities[4 * hit.target_index + hit.query_index]


def test_the_identity_of_tiny_alignments_comes_with_their_coverage(run):
    rng = random.Random(2)
    sequences = [random_sequence(rng, 300) for _ in range(3)]
    write_fasta("all.fa", dict(enumerate(sequences)))
    found = [pa.align(sequences[i], sequences[j]) for i, j in ((0, 1), (0, 2), (1, 2))]
    spans = [max(a.query_end - a.query_start, a.target_end - a.target_start) for a in found]
    (warning,) = run("all-vs-all", "all.fa", "--value", "identity", "-q").err.splitlines()
    assert "3 of 3 pairs" in warning
    assert f"coverage {sorted(spans)[1] // 3}%" in warning
    assert "--mode global" in warning
    assert not run("all-vs-all", "all.fa", "--value", "identity", "-q", "--mode", "global").err
    assert not run("all-vs-all", "all.fa", "-q").err
    write_fasta("all.fa", {"whole": sequences[0], "part": sequences[0][100:160]})
    assert not run("all-vs-all", "all.fa", "--value", "identity", "-q").err


def test_the_text_table_is_as_wide_as_its_widest_value(run):
    write_fasta("all.fa", {"a": "MKWHEYCDFW", "longer": "MK"})
    out = run("all-vs-all", "all.fa", "--format", "text", "--preset", "needle", "-q").out
    assert out == "           a  longer\na       73.0    10.0\nlonger  10.0    10.0\n"


def test_the_text_table_is_not_held_in_memory(run):
    rng = random.Random(3)
    write_fasta("all.fa", {k: random_sequence(rng, 20, "MKWHEYCDF") for k in range(400)})
    peaks = {}
    for format in "tsv", "tsv", "text":  # the first run also imports modules
        tracemalloc.start()
        run("all-vs-all", "all.fa", "--format", format, "-o", "out")
        peaks[format] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peaks["text"] < 1.5 * peaks["tsv"]

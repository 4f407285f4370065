"""The warning that the other strand is far better."""

import random

import pytest
from support import mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa

QUERY, TARGET = "ACGTACGGATTCAGGATTAC", "TTTGTAATCCTGAATCCGTACGTAAA"
MODES = ["local", "global", "semiglobal", "infix", "extend"]


def test_align_names_the_flag(run):
    assert run("align", "--literal", QUERY, TARGET, "-q").err.count("--strand both") == 1
    for strand in "both", "minus":
        assert not run("align", "--literal", QUERY, TARGET, "-q", "--strand", strand).err


@pytest.mark.parametrize("command", ["local-hits", "optima", "significance", "table"])
def test_the_commands_for_one_pair_warn_too(run, command):
    assert "other strand" in run(command, "--literal", QUERY, TARGET).err
    assert not run(command, "--literal", QUERY, reverse_complement(TARGET), "-q").err


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("scoring", [{}, {"match": 0, "mismatch": -1, "gap": 1}], ids=str)
def test_one_flipped_read_among_thousands_gives_one_warning(mode, scoring):
    if scoring and mode in ("local", "semiglobal", "extend"):
        scoring = {"matrix": "NUC.4.4", "gap_open": 10, "gap_extend": 0.5}
    rng = random.Random(1)
    amplicon = random_sequence(rng, 120)
    reads = [mutate(rng, amplicon, 0.05) for _ in range(500)] * 18
    list(pa.align_records(reads, amplicon, mode=mode, **scoring))
    reads[8500] = reads[8700] = reverse_complement(reads[0])
    with pytest.warns(UserWarning, match="'8500' aligns far better with 'target'") as caught:
        list(pa.align_records(reads, amplicon, mode=mode, **scoring))
    assert len(caught) == 1


@pytest.mark.parametrize("lengths", [(20, 1500), (1500, 20), (6000, 9000), (9000, 3000)])
def test_primers_and_long_sequences_are_noticed(lengths):
    rng = random.Random(2)
    long = random_sequence(rng, max(lengths))
    short = reverse_complement(long[500 : 500 + min(lengths)])
    with pytest.warns(UserWarning, match="strand='both'"):
        list(pa.align_records(*((short, long) if lengths[0] < lengths[1] else (long, short))))


@pytest.mark.parametrize("length", [8, 20, 40, 300])
def test_unrelated_sequences_and_palindromes_give_none(length):
    rng = random.Random(length)
    sequences = [random_sequence(rng, length) for _ in range(60)]
    hairpin = sequences[0] + reverse_complement(sequences[0])
    assert len(list(pa.align_records([*sequences, hairpin], [*sequences[1:], hairpin]))) == 3660


def test_all_vs_all_warns_and_takes_the_flag(run):
    rng = random.Random(3)
    gene = random_sequence(rng, 200)
    family = {name: mutate(rng, gene, 0.05) for name in "abc"}
    write_fasta("same.fa", family)
    write_fasta("mixed.fa", family | {"b": reverse_complement(family["b"])})
    for flags in (), ("--mode", "global"), ("--mode", "infix"):
        same = run("all-vs-all", "same.fa", "-q", *flags)
        assert not same.err
        assert "--strand both" in run("all-vs-all", "mixed.fa", *flags).err
        assert vars(run("all-vs-all", "mixed.fa", "-q", "--strand", "both", *flags)) == vars(same)

"""Degenerate bases, against Biopython's table of them."""

import itertools
import pickle
import random

import pytest
from Bio.Data.IUPACData import ambiguous_dna_values
from Bio.Seq import reverse_complement
from support import (
    ALL_MODES,
    biopython_score,
    kernels_run,
    mutate,
    operations_of,
    random_sequence,
    write_fasta,
)

import pairalign as pa

BASES = {letter: set(bases) for letter, bases in ambiguous_dna_values.items()}
BASES |= {"U": {"T"}, "I": set("ACGT"), "X": set()}
PRIMER, SITE = "GTGYCAGCMGCCGCGGTAA", "TTACGTGCCAGCAGCCGCGGTAATACG"
INOSINE, INOSINE_SITE = "GGIACIGGITGGACIGT", "TTGGAACAGGATGGACAGTTT"


def matches(query, target):
    return bool(BASES[target]) and BASES[target] <= BASES[query]


@pytest.mark.parametrize(("scoring", "match"), [({}, 2), ({"matrix": "NUC.4.4"}, 5)])
def test_every_pair_of_letters(backend, scoring, match):
    aligner = pa.Aligner("global", iupac=True, gap=50, backend=backend, **scoring)
    for query, target in itertools.product(BASES, repeat=2):
        found = aligner.align(query, target.lower())
        assert (found.cigar == "1=") == (found.score == match) == matches(query, target)
    assert pickle.loads(pickle.dumps(aligner)) == aligner


def test_case_can_count():
    aligner = pa.Aligner("global", iupac=True, case_sensitive=True, gap=50)
    assert aligner.align("RrRrNiU", "AaaAcgT").cigar == "2=3X2="


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
def test_every_mode_back_end_and_batch(mode):
    rng = random.Random(1)
    letters = "ACGT" * 6 + "RYSWKMBDHVNI"
    queries = [random_sequence(rng, rng.choice([18, 20, 70]), letters) for _ in range(70)]
    sites = ["".join(rng.choice(sorted(BASES[letter])) for letter in each) for each in queries]
    targets = [random_sequence(rng, 5) + mutate(rng, site, 0.15, "ACGTN") for site in sites]
    scalar = pa.Aligner(iupac=True, backend="scalar", **mode)
    expected = list(map(scalar.align, queries, targets))
    for query, target, found in zip(queries, targets, expected, strict=True):
        assert biopython_score(scalar, query, target) in (None, found.score)
        columns = zip(found.aligned_query, found.aligned_target, strict=True)
        for (a, b), operation in zip(columns, operations_of(found.cigar), strict=True):
            assert operation in "ID" or (operation == "=") == matches(a, b)
    for backend in pa.backends():
        count = 2 if backend == "python" else None
        aligner = pa.Aligner(iupac=True, backend=backend, **mode)
        kernels_run()
        assert list(aligner.align_pairs(queries[:count], targets[:count])) == expected[:count]
        assert aligner.scan(queries[0], targets[:count]).tolist() == [
            aligner.score(queries[0], target) for target in targets[:count]
        ]
        is_simd = any("lanes" in kernel or "striped" in kernel for kernel in kernels_run())
        assert is_simd == (backend not in ("scalar", "python"))


def test_lanes_of_pairs_with_few_letters(simd_backend):
    kernels_run()
    found = pa.Aligner(iupac=True, backend=simd_backend).align_pairs([PRIMER] * 64, [SITE] * 64)
    assert (set(found.cigars), "pair lanes 8" in kernels_run()) == ({"19="}, True)


@pytest.mark.parametrize("method", ["exact", "blast", "fasta"])
def test_a_search_finds_a_primer_on_both_strands(method):
    rng = random.Random(2)
    spacer = random_sequence(rng, 20_000)
    genome = spacer + INOSINE_SITE + spacer[::-1] + reverse_complement(INOSINE_SITE)
    hits = pa.search(INOSINE, [genome], iupac=True, method=method, top=2)
    assert [(hit.strand, hit.target_start, hit.alignment.cigar) for hit in hits] == [
        ("+", 20_002, "17="),
        ("-", 40_023, "17="),
    ]


def test_degenerate_bases_do_not_make_chance_hits_significant():
    rng = random.Random(3)
    genome = random_sequence(rng, 200_000)
    primers = [random_sequence(rng, 30, "ACGT" * 2 + "RYSWKMN") for _ in range(100)]
    with pytest.warns(UserWarning):
        hits = list(pa.search([*primers, "A"], [genome], iupac=True, max_evalue=0.01))
    assert len(hits) <= 6  # 2 are expected; without the correction there are over 30


def test_the_command_line(run):
    assert "\t19=\t" in run("align", "--literal", PRIMER, SITE, "--iupac", "--format", "tsv").out
    assert "--iupac" in run("align", "--literal", PRIMER, SITE, "--quiet").err
    for flags in (), ("--molecule", "nucleotide"):
        assert "--iupac" in run("align", "--literal", INOSINE, INOSINE_SITE, *flags, status=1).err
    write_fasta("primer.fa", {"primer": INOSINE})
    write_fasta("site.fa", {"site": reverse_complement(INOSINE_SITE)})
    flags = "--iupac", "--strand", "both", "--format", "tsv", "--quiet"
    done = run("align", "primer.fa", "site.fa", *flags)
    assert ("\t17=\t-\t" in done.out, done.err) == (True, "")
    assert run("edit-distance", "--literal", PRIMER, SITE[4:23], "--iupac").out == "0\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [({"molecule": "protein"}, "iupac is for nucleotides"), ({"matrix": "PAM30"}, "needs a nucl")],
)
def test_it_is_not_for_proteins(options, message):
    with pytest.raises(ValueError, match=message):
        pa.Aligner(iupac=True, **options)

"""`molecule=`, and the warnings of the default, which compares symbols."""

import pickle
import random
import warnings

import pytest
from support import AMINO_ACIDS, mutate, random_sequence, write_fasta

import pairalign as pa

RNA, DNA = "AUGGCUUACGUUAGCUU", "ATGGCTTACGTTAGCTT"
PRIMER, SITE = "GTGYCAGCMGCCGCGGTAA", "TTACGTGCCAGCAGCCGCGGTAATACG"
MISREAD = [
    (RNA, DNA, "U does not match T"),
    (DNA.lower(), RNA.lower(), "U does not match T"),
    ("ACGT" + "N" * 30, "N" * 30 + "TTCC", "N matches N"),
    ("ACGT------TG", "TTCA------CC", "gap characters"),
    ("ACGTACGG\nATTC\n", "ACGTACGGATTC", "white space"),
    (DNA, "ATG GCT TAC GTT", "white space"),
    (PRIMER, SITE, "iupac=True"),
]
CALLS = {
    "score": pa.score,
    "align": pa.align,
    "bytes": lambda a, b, **options: pa.align(a.encode(), b.encode(), **options),
    "scan": lambda a, b, **options: pa.scan(a, pa.Database([b]), **options).tolist(),
    "all_vs_all": lambda a, b, **options: pa.Aligner(**options).all_vs_all([a], [b]).tolist(),
    "score_pairs": lambda a, b, **options: pa.Aligner(**options).score_pairs([a], [b]).tolist(),
    "align_pairs": lambda a, b, **options: pa.Aligner(**options).align_pairs([a], [b]),
    "gap function": lambda a, b, **options: pa.align(a, b, gap=pa.LogGap(5, 2), **options),
    "edit_distance": pa.edit_distance,
    "lcs": pa.lcs,
    "local_alignments": lambda a, b, **options: list(pa.local_alignments(a, b, **options)),
    "count_optimal": pa.count_optimal,
    "table": lambda a, b, **options: pa.table(a, b, **options).scores.tolist(),
    "significance": lambda a, b, **options: pa.significance(a, b, shuffles=20, **options).score,
}


def told(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        for _ in range(3):
            call(*arguments, **options)
    assert all(each.filename == __file__ for each in caught)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(("query", "target", "cause"), MISREAD)
def test_the_default_warns_once_of_what_it_misreads(call, query, target, cause):
    (message,) = told(CALLS[call], query, target)
    assert cause in message
    assert "molecule='nucleotide'" in message or query == PRIMER


@pytest.mark.parametrize(("query", "target", "cause"), MISREAD)
def test_every_back_end_warns(backend, query, target, cause):
    (message,) = told(pa.Aligner(backend=backend).score, query, target)
    assert cause in message


@pytest.mark.parametrize("call", CALLS)
def test_a_molecule_reads_letters_as_the_command_line_does(call):
    expected = CALLS[call](RNA, DNA, molecule="nucleotide")
    assert CALLS[call](f" {RNA[:5]}\r\n{RNA[5:]}\n", DNA, molecule="nucleotide") == expected
    with pytest.warns(UserWarning, match="removed the gap characters"):
        assert CALLS[call](RNA, f"{DNA[:5]}--.{DNA[5:]}", molecule="nucleotide") == expected
    assert CALLS[call]("MKW HEY\n", "MKWHEY", molecule="protein") == CALLS[call](
        "MKWHEY", "MKWHEY", molecule="protein"
    )


def test_a_molecule_sets_the_scoring(backend):
    nucleotide = pa.Aligner(molecule="nucleotide", backend=backend)
    assert (nucleotide.align(RNA, DNA).cigar, nucleotide.score(RNA, DNA)) == ("17=", 34)
    assert nucleotide.score("ACGT" + "N" * 30, "N" * 30 + "TTCC") == 2
    assert pa.score("WW", "WW", molecule="protein", backend=backend) == 22
    assert pa.score(RNA, DNA, molecule="nucleotide", match=1) == 17
    assert pa.rescore("AUG-C", "ATGGC", molecule="nucleotide") == 1
    assert pickle.loads(pickle.dumps(nucleotide)) == nucleotide
    with pytest.raises(ValueError, match="unknown molecule 'dna'"):
        pa.Aligner(molecule="dna")


def test_streams_and_searches_remove_layout_too():
    gene = random_sequence(random.Random(1), 80)
    wrapped = f"{gene[:60]}\n{gene[60:]}\n"
    for call in pa.search, pa.align_records:
        assert next(call(wrapped, [wrapped])) == next(call(gene, [gene]))


def test_plain_dna_proteins_and_text_give_no_warning():
    rng = random.Random(2)
    texts = ["a cat", "A CAT AT A TAG", "cantata", "CANCAN", "tag a gnat, at a gut", "a tug act"]
    texts += ["can-can", "tut-tut", "CAUGHT AT A CANTATA", "data and a shady tavern", "cut", "TACT"]
    texts += ["a grand cat can stand at a barn", "that standard", "1-2-3", "autumn", "ACT. ACT"[:3]]
    dna = [random_sequence(rng, 40), random_sequence(rng, 300).lower(), DNA, ""]
    proteins = [random_sequence(rng, length, AMINO_ACIDS) for length in (5, 9, 14, 200) * 20]
    for group in texts, dna, proteins, [RNA, RNA[::-1]]:
        for query in group:
            assert told(pa.scan, query, group) == []
            assert [m for target in group for m in told(pa.score, query, target)] == []
    assert told(pa.align, DNA + "N" + DNA, DNA * 2) == []  # this N already matches nothing


def test_equal_aligners_give_equal_results():
    profile = pa.PSSM.from_alignment(["ACGTACGGTTACGATCGGAT"] * 9)
    aligners = [
        pa.Aligner("global", **scores, **gaps)
        for scores in ({}, {"matrix": "BLOSUM62"}, {"molecule": "nucleotide"})
        for gaps in ({}, {"gap_open": 7}, {"gap_open": 7, "gap_extend": 2}, {"gap_open": 12})
    ]
    scores = [aligner.score(profile, "ACGTACGGCGATCGGAT") for aligner in aligners]
    assert len(set(scores)) > 1
    for one, score in zip(aligners, scores, strict=True):
        equals = [*(other for other in aligners if other == one), pickle.loads(pickle.dumps(one))]
        assert {other.score(profile, "ACGTACGGCGATCGGAT") for other in equals} == {score}
    assert aligners[4] == aligners[7]


def test_a_protein_preset_or_matrix_decides_for_a_peptide(run):
    for flags in ("--preset", "blastp"), ("--matrix", "PAM30"):
        done = run("align", "--literal", "NAGTGTSGT", "NAGTGTSGT", *flags)
        assert (done.out[:9], done.err) == ("# protein", "")
    assert "protein matrix" in run("align", "--literal", DNA * 3, DNA * 3, "--matrix", "PAM30").err
    run("align", "--literal", DNA * 3, DNA * 3, "--preset", "blastp", status=1)


def test_letters_that_leave_doubt(run):
    peptide = "CASSGTGGNTGY"
    done = run("align", "--literal", peptide, peptide, "--quiet")
    assert (done.err.count("\n"), "--molecule" in done.err) == (1, True)
    assert run("align", "--literal", peptide, peptide, "--molecule", "protein").err == ""
    assert next(pa.align_records(peptide, "CASSLGQAYEQYF")).aligner.matrix.name == "BLOSUM62"


def test_a_genomes_few_unsure_bases_are_ordinary(run):
    rng = random.Random(3)
    genome = random_sequence(rng, 2000)
    write_fasta("a.fa", {"a": genome[:500] + "RYNN" + genome[500:]})
    write_fasta("b.fa", {"b": mutate(rng, genome, 0.05) + "NNK"})
    assert run("align", "a.fa", "b.fa").err == ""


def test_a_collection_that_mixes_rna_and_dna_warns_and_one_of_words_does_not():
    aligner = pa.Aligner()
    (square,) = told(aligner.all_vs_all, [RNA, DNA])
    (scan,) = told(aligner.scan, DNA, [DNA, "", RNA.lower()])
    assert square == scan
    assert "U does not match T" in scan
    assert told(aligner.all_vs_all, ["CUT", "CAT", "TAG", "TAN", "ANT", "GNU"]) == []

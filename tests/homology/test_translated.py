"""Translated search, beside Biopython's translation and BLAST's coordinates."""

import functools
import io
import itertools
import random
import subprocess

import pytest
from Bio.Data import CodonTable
from Bio.Seq import Seq
from support import EXAMPLES, needs, random_sequence, reverse_complement, write_fasta

import pairalign as pa
from pairalign.arrays.spans import Spans
from pairalign.sequences.translation import GENETIC_CODES, six_frames

PROTEIN = next(pa.read(EXAMPLES / "query.fasta")).sequence


def frames_of(*sequences, code=1):
    frames = six_frames(Spans.of([each.encode() for each in sequences]), code)
    return [frame.decode() for frame in frames.each()]


def gene(rng, protein, before, after):
    codons = list(CodonTable.standard_dna_table.forward_table.items())
    coding = "".join(rng.choice([c for c, acid in codons if acid == letter]) for letter in protein)
    return random_sequence(rng, before) + coding + random_sequence(rng, after)


@pytest.fixture(scope="module")
def genes():
    """The protein in each of the six frames."""
    rng = random.Random(1)
    forward = [gene(rng, PROTEIN, 30 + shift, 20) for shift in range(3)]
    return dict(
        zip((1, 2, 3, -1, -2, -3), [*forward, *map(reverse_complement, forward)], strict=True)
    )


@pytest.mark.parametrize("code", GENETIC_CODES)
def test_genetic_codes(code):
    codons = list(map("".join, itertools.product("ACGT", repeat=3)))
    table = CodonTable.unambiguous_dna_by_id[code].forward_table
    assert frames_of("".join(codons), code=code)[0] == "".join(table.get(c, "*") for c in codons)


def test_frames_of_every_length():
    rng = random.Random(2)
    sequences = [random_sequence(rng, length) for length in [*range(12), 0, 1]]
    expected = [
        str(Seq(strand[offset:][: len(strand[offset:]) // 3 * 3]).translate())
        for sequence in sequences
        for strand in (sequence, reverse_complement(sequence))
        for offset in range(3)
    ]
    assert frames_of(*sequences) == expected
    assert frames_of("gcnTARaugNNA")[::3] == ["A*MX", "XHLX"]
    assert frames_of("") == frames_of("AC") == [""] * 6


@pytest.mark.parametrize("method", ["exact", "blast", "fasta"])
def test_frames_and_positions(genes, method):
    options = {"method": method, "max_evalue": 1e-30}
    for hit in pa.search(genes, [PROTEIN], translate="query", **options):
        assert (hit.query_frame, hit.target_frame) == (int(hit.query_id), 0)
        coding = Seq(genes[hit.query_frame][hit.query_start : hit.query_end])
        assert (coding if hit.strand == "+" else coding.reverse_complement()).translate() == PROTEIN
    hits = list(pa.search(PROTEIN, genes, translate="database", **options))
    assert [(hit.target_frame, hit.target_start) for hit in hits] == [
        (1, 30),
        (2, 31),
        (3, 32),
        (-1, 20),
        (-2, 20),
        (-3, 20),
    ]
    best = next(pa.search(genes[2], [genes[-3]], translate="both", strand="plus", **options))
    assert (best.query_frame, best.target_frame) == (2, -3)


@needs("blastx")
@pytest.mark.parametrize(
    ("program", "translate"), [("blastx", "query"), ("tblastn", "database"), ("tblastx", "both")]
)
def test_rows_equal_blasts(genes, program, translate, tmp_path):
    rng = random.Random(3)
    dna = {f"g{frame}": bases for frame, bases in genes.items()}
    other = (
        {"other": gene(rng, PROTEIN[20:80], 0, 1)} if translate == "both" else {"p": PROTEIN[20:80]}
    )
    sides = (other, dna) if translate == "database" else (dna, other)
    query, database = (
        write_fasta(tmp_path / name, side) for name, side in zip("qd", sides, strict=True)
    )
    kind = "prot" if translate == "query" else "nucl"
    subprocess.run(["makeblastdb", "-in", database, "-dbtype", kind], check=True)
    command = [program, "-query", query, "-db", database, "-seg", "no", "-evalue", "1e-30"]
    command += ["-outfmt", "6 std qframe sframe"] + ["-comp_based_stats", "0"] * (
        translate != "both"
    )
    theirs = {
        tuple(row[:2]): row
        for row in map(str.split, subprocess.check_output(command, text=True).splitlines()[::-1])
    }
    hits = list(
        pa.search(query, database, translate=translate, max_evalue=1e-30, composition=False)
    )
    best = {(hit.query_id, hit.target_id): hit for hit in reversed(hits)}
    assert len(best) == len(theirs) == 6
    for key, hit in best.items():
        pa.write([hit], line := io.StringIO(), "blast6")
        assert line.getvalue().split()[:10] == theirs[key][:10]
        assert [hit.query_frame, hit.target_frame] == list(map(int, theirs[key][12:]))
        assert translate != "query" or 0.5 < hit.evalue / float(theirs[key][10]) < 2


def test_each_side_has_its_genetic_code():
    bases = "ATGTGATGAAAACATTGTTGA" * 3
    hit = next(pa.search(bases, ["MWWKHCW" * 3], translate="query", genetic_code=2))
    assert hit.alignment.cigar == "21="
    hit = next(pa.search("MWWKHCW" * 3, [bases], translate="database", database_genetic_code=4))
    assert hit.alignment.cigar == "21="


def test_the_readable_view_names_the_frame(genes, capsys):
    pa.write(pa.search(genes[-2], [PROTEIN], translate="query", top=1))
    assert "query frame -2 (bases 21-581)" in capsys.readouterr().out


def test_bad_requests(genes):
    with pytest.raises(ValueError, match="the query looks like protein"):
        pa.search(PROTEIN, [PROTEIN], translate="query")
    with pytest.raises(ValueError, match="the database looks like nucleotide"):
        pa.search(genes, genes, translate="query")
    with pytest.raises(ValueError, match="unknown genetic code 7"):
        pa.search(genes, [PROTEIN], translate="query", genetic_code=7)
    with pytest.raises(ValueError, match="unknown translate 'yes'"):
        pa.search(genes, [PROTEIN], translate="yes")
    with pytest.raises(ValueError, match=r"'E' at position 40 .* of query 'bad'"):
        list(pa.search({"bad": "ACGT" * 10 + "E"}, [PROTEIN], translate="query"))
    with pytest.raises(ValueError, match="cannot hold translated hits"):
        pa.write(pa.search(genes, [PROTEIN], translate="query"), io.StringIO(), "paf")


@pytest.mark.filterwarnings("ignore::pairalign.SearchWarning")
@pytest.mark.parametrize("method", ["exact", "fast", "blast", "fasta"])
def test_a_long_record_is_searched_one_frame_at_a_time(method, monkeypatch):
    rng = random.Random(1)
    records = [random_sequence(rng, length, "ACGTACGTn") for length in (5000, 0, 2, 4, 901, 902)]
    plain = [record.upper().replace("N", "A") for record in records]
    queries = [
        str(strand[offset : offset + 300].translate())
        for record in plain[::4]
        for strand in (Seq(record), Seq(record).reverse_complement())
        for offset in range(3)
    ]
    searches = [
        functools.partial(pa.search, queries, records, translate="database", method=method, **more)
        for more in ({}, {"top": 1}, {"per_target": 0}, {"best_per_region": "target"})
    ]
    expected = [list(search()) for search in searches]
    assert {hit.target_frame for hit in expected[1]} == {1, 2, 3, -1, -2, -3}
    monkeypatch.setattr("pairalign.homology.targets._MAX_BASES_IN_SIX_FRAMES", 100)
    monkeypatch.setattr("pairalign.sequences.translation._BASES_PER_BLOCK", 33)
    monkeypatch.setattr("pairalign.sequences.translation.six_frames", None)
    assert [list(search()) for search in searches] == expected

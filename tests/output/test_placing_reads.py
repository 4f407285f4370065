"""SAM's and PAF's account of a read: whose it is, where else it fits, and its edits."""

import io
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from Bio import Align
from support import mutate, needs, random_sequence, reverse_complement, write_fasta

import pairalign as pa

A, B, C, D = (random_sequence(random.Random(seed), 300) for seed in range(4))


def written(hits, format="sam", **options):
    stream = io.StringIO()
    pa.write(hits, stream, format, **options)
    return stream.getvalue()


def fields_of(text, *columns):
    rows = [line.split("\t") for line in text.splitlines() if line[0] != "@"]
    return [" ".join(row[column] for column in columns) for row in rows]


def assert_calmd_agrees(text, references):
    write_fasta("ref.fa", references)
    Path("out.sam").write_text(text)
    done = subprocess.run(
        ["samtools", "calmd", "out.sam", "ref.fa"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert fields_of(done.stdout, *range(13)) == fields_of(text, *range(13))


@pytest.mark.parametrize("reads", [(A[:60], A[100:160]), (A[:60], A[:60])])
def test_separate_searches_are_separate_queries(reads):
    hits = [next(pa.search(read, [A])) for read in reads]
    assert fields_of(written(hits), 1, 4, 9) == [f"0 255 {read}" for read in reads]
    assert written(hits, "text").count(": 1 hit\n") == 2


def test_reads_that_differ_only_in_quality_keep_their_own():
    hits = [next(pa.search(pa.Record("r", "", A[:60], mark * 60), [A])) for mark in "I#"]
    assert fields_of(written(hits), 1, 10) == ["0 " + "I" * 60, "0 " + "#" * 60]


def test_separate_databases_have_separate_references():
    hits = [next(pa.search(target[:60], [target])) for target in (A[:200], B)]
    with pytest.warns(UserWarning, match="several targets are named '0'"):
        text = written(hits)
    assert "@SQ\tSN:0\tLN:200\n@SQ\tSN:0_1\tLN:300\n" in text
    assert fields_of(text, 2) == ["0", "0_1"]


def test_the_header_must_list_each_hits_target():
    with pytest.raises(ValueError, match="'a', is not among the targets"):
        written(pa.search(A[:60], {"a": A}), targets={"b": B})


@pytest.mark.parametrize("has_targets", [False, True])
def test_sorted_hits_have_one_primary_record_for_each_read(has_targets):
    targets = {"whole": A, "part": A[20:]}
    hits = pa.search({"r": A[:80], "s": A[:70]}, targets, max_evalue=1e-9)
    hits = sorted(hits, key=lambda hit: hit.target_id)
    text = written(hits, targets=targets if has_targets else None)
    assert fields_of(text, 0, 1, 2) == ["r 0 whole", "r 256 part", "s 0 whole", "s 256 part"]


def test_proteins_are_refused_whatever_their_scoring():
    with pytest.raises(ValueError, match="only nucleotides"):
        written(pa.align_records("MKWHEYLDF", "MKWHEYLDF", match=1, mismatch=-1))


PLACES = {
    "two targets": lambda copy: {"one": B + A[:80], "two": copy + C},
    "one target": lambda copy: {"one": B + A[:80] + C + copy + D},
    "two strands": lambda copy: {"one": B + A[:80] + C + reverse_complement(copy)},
}


@pytest.mark.filterwarnings("ignore:.*per_target")
@pytest.mark.parametrize("limits", [{}, {"top": 1}, {"per_target": 0}, {"method": "blast"}])
@pytest.mark.parametrize("places", PLACES)
@pytest.mark.parametrize(("copy", "quality"), [(A[:80], "0"), (A[:40] + "N" + A[41:80], "255")])
def test_two_equal_places_have_no_mapping_quality(limits, places, copy, quality):
    hits = list(pa.search(A[:80], PLACES[places](copy), max_evalue=1e-9, **limits))
    qualities = [quality] + ["0"] * (len(hits) - 1)
    assert fields_of(written(hits), 4) == fields_of(written(hits, "paf"), 11) == qualities
    assert [int(flag) & ~16 for flag in fields_of(written(hits), 1)] == [0, 256][: len(hits)]


def test_a_tie_between_shards_is_known():
    targets = {"one": A, "b": B, "c": C, "two": A}
    with ThreadPoolExecutor(2) as pool:
        hits = pa.search({"tied": A[:80], "alone": B[:80]}, targets, top=1, executor=pool)
        assert fields_of(written(hits), 0, 4) == ["tied 0", "alone 255"]


def test_the_optima_of_one_place_are_no_tie(run):
    pair = "GTCCATCATGGA", "GTCCATCATCATGGA"
    text = run("optima", "--literal", *pair, "--mode", "global", "--format", "paf").out
    assert fields_of(text, 11)[:2] == ["255", "0"]


@needs("samtools")
@pytest.mark.parametrize("command", ["search", "search --method blast", "align --strand both"])
def test_a_reads_halves_supplement_each_other(run, command):
    targets = {"two": "N" + B[:70] + "N", "junk": C, "copy": A[:80], "one": "N" + A[:100] + "N"}
    write_fasta("read.fa", {"read": A[:100] + reverse_complement(B[:70])})
    write_fasta("ref.fa", targets)
    text = run(*command.split(), "read.fa", "ref.fa", "--format", "sam").out
    first, second, *others = [line.split("\t") for line in text.splitlines() if line[0] != "@"]
    assert first[1:6] + first[14:] == "0 one 2 255 100=70S SA:Z:two,2,-,70=100S,255,0;".split()  # noqa: SIM905
    assert second[1:6] + second[14:] == "2064 two 2 255 70=100S SA:Z:one,2,+,100=70S,255,0;".split()  # noqa: SIM905
    assert others and all(int(each[1]) & 0x900 == 0x100 and len(each) == 14 for each in others)
    assert_calmd_agrees(text, targets)
    assert len(list(Align.parse(io.StringIO(text), "sam"))) == 2 + len(others)


@pytest.mark.parametrize("call", [pa.search, pa.align_records])
def test_a_chance_match_of_an_adapter_is_no_part_of_the_read(call):
    hits = call(A[:100] + B[:40], {"one": A[:100], "chance": "N" * 500 + B[10:20]})
    assert fields_of(written(hits), 1, 2)[:2] == ["0 one", "256 chance"]


@needs("samtools")
@pytest.mark.parametrize("flags", ["--iupac", "--case-sensitive", "--matrix NUC.4.4", ""])
def test_nm_and_md_compare_the_real_letters(run, flags):
    rng = random.Random(8)
    genome = "".join(
        rng.choice("RYN" + "X" * ("NUC" not in flags)) if rng.random() < 0.04 else base
        for base in A
    )
    letters = "RYKMSWBDHVN" + "I" * (flags == "--iupac")
    reads = {}
    for k in range(40):
        read = mutate(rng, genome[k * 5 : k * 5 + 90], 0.03)
        read = "".join(rng.choice(letters) if rng.random() < 0.05 else base for base in read)
        reads[f"r{k}"] = reverse_complement(read) if k % 2 else read
    write_fasta("reads.fa", reads)
    write_fasta("ref.fa", {"genome": genome})
    command = "align", "reads.fa", "ref.fa", "--strand", "both", "--molecule", "nucleotide"
    text, table = (run(*command, *flags.split(), "--format", each).out for each in ("sam", "paf"))
    assert_calmd_agrees(text, {"genome": genome})
    assert fields_of(table, 12) == fields_of(text, 11)


def test_a_degenerate_pair_is_a_match_but_also_an_edit():
    pair = "GTGYCAGCMGCCGCGGTAA", "TTACGTGCCAGCAGCCGCGGTAATACG"
    hits = list(pa.align_records(*pair, iupac=True))
    assert fields_of(written(hits), 5, 11, 12) == ["19= NM:i:2 MD:Z:3C4A10"]
    assert fields_of(written(hits, "paf"), 9, 10, 12, 14) == ["19 19 NM:i:2 cg:Z:19="]
    assert written(hits, "blast6", columns="nident mismatch btop") == "19\t0\t19\n"
    for format in "text", "pair":
        assert f" {'|' * 19}\n" in written(hits, format)


def test_the_unlisted_half_of_a_read_is_not_another_place_for_the_listed_half():
    with pytest.warns(UserWarning, match="per_target=0"):
        hits = list(pa.search(A[:60] + B[:60], [A[:60] + "N" * 300 + B[:60]], max_evalue=1e-5))
    assert fields_of(written(hits), 1, 3, 4, 5) == ["0 1 255 60=60S"]

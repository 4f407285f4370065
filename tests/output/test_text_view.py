"""The default view's figures and marks, beside needle's."""

import io
import random
import re
import subprocess

import pytest
from support import AMINO_ACIDS, mutate, needs, random_sequence, reverse_complement, write_fasta

import pairalign as pa


def written(hits, format="text"):
    stream = io.StringIO()
    pa.write(hits, stream, format)
    return stream.getvalue()


def marks_in(text):
    return "".join(re.findall(r"(?m)^ +([|:. ]*)$", text)).replace(" ", "")


def test_overhangs_count_and_show(run):
    out = run(
        "align", "--literal", "MKTAYIAKQRQISFVKSHFSRQ", "QRQVSFWKSH", "--preset", "needle"
    ).out
    assert out.splitlines()[3:9] == [
        "score 42.0, identity 8/22 (36.4%), positives 9/22 (40.9%), gaps 12/22 (54.5%)",
        "covers 45.5% of the query and 100.0% of the target; "
        "without the overhangs, identity is 80.0%",
        "",
        "query   1 MKTAYIAKQRQISFVKSHFSRQ 22",
        "                  |||:||.|||    ",
        "target  1 --------QRQVSFWKSH---- 10",
    ]


@needs("needle")
@pytest.mark.parametrize("seed", range(5))
def test_the_figures_and_marks_are_needles(run, seed):
    rng = random.Random(seed)
    protein = random_sequence(rng, 200, AMINO_ACIDS)
    changed = "".join(rng.choice(AMINO_ACIDS) if rng.random() < 0.3 else x for x in protein)
    write_fasta("a.fa", {"a": protein[: 150 + seed]})
    write_fasta("b.fa", {"b": changed[seed * 20 :]})
    theirs = subprocess.check_output(["needle", "a.fa", "b.fa", "-auto", "-stdout"], text=True)
    for format in "text", "pair":
        ours = run("align", "a.fa", "b.fa", "--preset", "needle", "--format", format).out
        assert re.findall(r"\d+/\d+", ours) == re.findall(r"\d+/\d+", theirs)
        assert marks_in(ours) == marks_in(theirs)


@pytest.mark.parametrize("strand", ["plus", "minus"])
def test_a_long_overhang_counts_but_is_cut(strand):
    genome = random_sequence(random.Random(1), 30_000)
    read = genome[15_000:15_100] if strand == "plus" else reverse_complement(genome[15_000:15_100])
    text = written(pa.align_records(read, genome, mode="semiglobal", strand=strand))
    assert "identity 100/30000 (0.3%)" in text
    assert "outer 28700 letters are not drawn" in text
    lines = re.findall(r"(?m)^target +(\d+) ([ACGT]+) (\d+)$", text)
    assert (lines[0][0], lines[-1][2]) == ("14401", "15700")
    assert "".join(letters for _, letters, _ in lines) == genome[14_400:15_700]


def test_rounding_never_claims_all_or_nothing():
    genome = random_sequence(random.Random(2), 5000)
    text = written(pa.search(genome[:2500] + "N" + genome[2501:] + "N", [genome], top=1))
    assert re.search(r" 99\.9% +5000 +99\.9% ", text)
    assert "identity 4999/5000 (99.9%)" in text
    assert "and <0.1% of the target" in written(pa.align_records(genome[:20], genome * 10))


def test_a_profiles_marks_follow_its_positions(run):
    write_fasta("family.fa", {str(k): f"MKWH{'AW'[k % 3 == 0]}YCDAFRNQ" for k in range(30)})
    write_fasta("target.fa", {"t": "GGMKWHWYCDWFRNQ"})
    assert marks_in(run("profile", "family.fa", "target.fa").out) == "||||:|||.||||"


def test_a_searchs_marks_add_up_to_its_positives():
    rng = random.Random(3)
    protein = random_sequence(rng, 300, AMINO_ACIDS)
    targets = [mutate(rng, protein[k * 20 :], 0.3, AMINO_ACIDS) for k in range(5)]
    for method in "exact", "blast":
        for hit in pa.search(protein, targets, method=method, per_target=0):
            found = hit.alignment
            for text in written([hit]), str(found):
                assert marks_in(text).count(":") == found.positives - found.matches

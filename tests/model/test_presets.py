"""The presets beside EMBOSS."""

import json
import random
import subprocess

import pytest
from support import EXAMPLES, mutate, needs, random_sequence, write_fasta

import pairalign as pa

pytestmark = needs("needle")


def emboss(program, *files):
    command = [program, *files, "-auto", "-aformat", "srspair", "-outfile", "theirs"]
    subprocess.run(command, check=True)
    with open("theirs") as output:
        return float(output.read().partition("# Score:")[2].split()[0])


def proteins():
    query = next(pa.read(EXAMPLES / "query.fasta"))
    database = pa.Database.from_file(EXAMPLES / "proteins.fasta")
    hits = pa.search(query, database, top=16)
    return query.sequence, [database[hit.target_index] for hit in hits]


def bases():
    rng = random.Random(1)
    query = random_sequence(rng, 300)
    return query, [mutate(rng, query[k * 5 :], k / 50, "ACGTN") for k in range(12)]


def rare_amino_acids():
    rng = random.Random(2)
    query = proteins()[0]
    return mutate(rng, query, 0.2, "UOJBZX"), [mutate(rng, query, 0.2, "UOJBZX") for _ in range(6)]


def rare_bases():
    rng = random.Random(3)
    query = random_sequence(rng, 300, "ACGT" * 9 + "X")
    return query, [mutate(rng, query, 0.15, "URYSWKMBDHVNX") for _ in range(6)]


@pytest.mark.parametrize("program", ["needle", "water", "stretcher"])
@pytest.mark.parametrize("sequences", [proteins, bases, rare_amino_acids, rare_bases])
def test_scores_equal_emboss(run, program, sequences):
    query, targets = sequences()
    write_fasta("q.fa", {"q": query})
    write_fasta("all.fa", dict(enumerate(targets)))
    lines = run("align", "q.fa", "all.fa", "--preset", program, "--format", "jsonl").out
    theirs = [emboss(program, "q.fa", write_fasta("t.fa", {"t": target})) for target in targets]
    scores = [json.loads(line)["score"] for line in lines.splitlines()]
    assert scores == theirs


def test_the_pair_format_looks_like_needles(run):
    query, targets = proteins()
    write_fasta("q.fa", {"a_rather_long_name": "W" * 70 + query})
    write_fasta("t.fa", {"t": targets[0] + "C" * 70})
    emboss("needle", "q.fa", "t.fa")
    ours = run("align", "q.fa", "t.fa", "--preset", "needle", "--format", "pair").out
    with open("theirs") as theirs:
        assert ours.partition("# Length")[2] == theirs.read().partition("# Length")[2]

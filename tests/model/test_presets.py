"""The presets beside EMBOSS and BLAST."""

import json
import random
import subprocess

import pytest
from support import AMINO_ACIDS, EXAMPLES, mutate, needs, random_sequence, write_fasta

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


def blast_scores(*command):
    files = "-query", "all.fa", "-subject", "all.fa"
    how = "-max_hsps", "1", "-outfmt", "6 qseqid sseqid score"
    out = subprocess.run([*command, *files, *how], check=True, capture_output=True, text=True)
    return {(q, t): int(score) for q, t, score in map(str.split, out.stdout.splitlines())}


def our_scores(run, command, *flags):
    lines = run(command, "all.fa", "all.fa", *flags, "--format", "jsonl").out.splitlines()
    best = {}
    for hit in map(json.loads, lines):
        best.setdefault((hit["query_id"], hit["target_id"]), hit["score"])
    return best


def each_between_flanks(letters, alphabet):
    rng = random.Random(5)
    before, after = (random_sequence(rng, 60, alphabet) for _ in range(2))
    write_fasta("all.fa", {f"s{k}": before + each + after for k, each in enumerate(letters)})


@needs("blastn")
@pytest.mark.parametrize("command", ["align", "search"])
@pytest.mark.parametrize("scores", [(2, -3), (1, -2), (1, -4)])
def test_every_pair_of_bases_scores_as_in_blastn(run, command, scores):
    each_between_flanks("ACGTURYSWKMBDHVNn", "ACGT")
    reward, penalty = map(str, scores)
    theirs = "-task", "blastn", "-dust", "no", "-reward", reward, "-penalty", penalty
    flags = () if scores == (2, -3) else ("--match", reward, "--mismatch", penalty)
    assert our_scores(run, command, "--preset", "blastn", *flags) == blast_scores("blastn", *theirs)


@needs("blastp")
@pytest.mark.parametrize("command", ["align", "search"])
def test_every_pair_of_amino_acids_scores_as_in_blastp(run, command):
    each_between_flanks(AMINO_ACIDS + "UOJBZX*u", AMINO_ACIDS)
    theirs = blast_scores("blastp", "-comp_based_stats", "0")
    assert our_scores(run, command, "--preset", "blastp") == theirs


def test_the_pair_format_looks_like_needles(run):
    query, targets = proteins()
    write_fasta("q.fa", {"a_rather_long_name": "W" * 70 + query})
    write_fasta("t.fa", {"t": targets[0] + "C" * 70})
    emboss("needle", "q.fa", "t.fa")
    ours = run("align", "q.fa", "t.fa", "--preset", "needle", "--format", "pair").out
    with open("theirs") as theirs:
        assert ours.partition("# Length")[2] == theirs.read().partition("# Length")[2]


@pytest.mark.parametrize("program", ["needle", "water", "stretcher"])
def test_a_files_final_stop_scores_as_in_emboss(run, program):
    write_fasta("all.fa", {"p": "MKWHEYCDF*"})
    assert emboss(program, "all.fa", "all.fa") == 63
    assert our_scores(run, "align", "--preset", program) == {("p", "p"): 63}
    assert our_scores(run, "align") == {("p", "p"): 62}


@needs("blastp")
@pytest.mark.parametrize("command", ["align", "search"])
def test_a_files_final_stop_scores_as_in_blastp(run, command):
    write_fasta("all.fa", {"p": "MKWHEYCDFRNQPHIW*"})
    theirs = blast_scores("blastp", "-comp_based_stats", "0")
    assert our_scores(run, command, "--preset", "blastp") == theirs == {("p", "p"): 109}


def test_a_star_after_bases_is_no_stop(run):
    write_fasta("all.fa", {"d": "ACGTACGGATTC*"})
    assert our_scores(run, "align", "--preset", "needle") == {("d", "d"): 60}

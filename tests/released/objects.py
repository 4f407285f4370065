"""The objects that a release pickles. None names a SIMD back end, so they open on any processor."""

import pairalign as pa
from pairalign.compat import pairwise2, parasail
from pairalign.compat.biopython import PairwiseAligner
from pairalign.homology.statistics import statistics_for
from pairalign.io import read_blocks

QUERY, TARGET = "TTGATTACAGGCATCGATCCGTAAGC", "CCGATTACAGGTTTTTCATCGATGCGTAAGCAA"
PROTEIN, RELATIVE = "MKTAYIAKQRQISFVKSHFSRQ", "GGMKTAYLAKQRISFVKSHFSRQWW"
GENE = "ATGAAAACCGCGTATATTGCGAAACAGCGCCAGATTAGCTTTGTGAAAAGCCATTTTAGCCGCCAG"
FAMILY = ["GATTACAGGCATCG", "GATCACAGGCATCG", "GAT-ACAGGCTTCG", "GACTACAGGCATCG"]
WORDS = "the quick brown fox".split(), "the brown dog and fox".split()  # noqa: SIM905


def other_strand(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def all_objects(folder):
    """Each object by name. `folder` takes the files that some of them are read from."""
    reads = folder / "reads.fastq"
    qualities = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    reads.write_text(f"@read1 lane 2\n{other_strand(QUERY)}\n+\n{qualities}\n")
    groups = {
        "aligner": aligners(),
        "scoring": scorings(),
        "sequences": sequences(reads),
        "alignment": alignments(reads),
        "hit": hits(reads),
        "explore": explorations(),
        "error": errors(),
        "parasail": parasail_objects(reads),
        "biopython": biopython_objects(),
        "pairwise2": pairwise2_objects(),
    }
    return {f"{group}-{name}": each for group in groups for name, each in groups[group].items()}


def aligners():
    return {
        **{mode: pa.Aligner(mode) for mode in ("local", "global", "semiglobal", "infix", "extend")},
        "free-ends": pa.Aligner("semiglobal", free_ends=["query_start", "target_end"]),
        "matrix": pa.Aligner(matrix="BLOSUM62"),
        "own-matrix": pa.Aligner("global", matrix=scorings()["own-matrix"], gap=2),
        "decimals": pa.Aligner(match=1.5, mismatch=-0.7, gap_open=2.25, gap_extend=0.1),
        "thirds": pa.Aligner(match=1, mismatch=-1 / 3, gap=2 / 3),
        "band": pa.Aligner("global", band=1),
        "xdrop": pa.Aligner("extend", xdrop=8),
        "log-gap": pa.Aligner("global", gap=pa.LogGap(3, 1.5)),
        "two-piece-gap": pa.Aligner(gap=pa.TwoPieceGap(4, 2, 6, 0.5)),
        # With a profile, only the gap costs that were left out become 12 and 1.
        "both-gaps-given": pa.Aligner(gap_open=7, gap_extend=2),
        "one-gap-given": pa.Aligner(gap_open=3),
        "nucleotide": pa.Aligner(molecule="nucleotide"),
        "protein": pa.Aligner("global", molecule="protein"),
        "protein-match": pa.Aligner(molecule="protein", match=2, mismatch=-1),
        "iupac": pa.Aligner("infix", iupac=True),
        "gaps-right": pa.Aligner("global", gap_side="right"),
        "resources": pa.Aligner(case_sensitive=True, max_memory=1000, backend="python"),
    }


def scorings():
    scores = [[2, -1, 0.5, -1], [-1, 2, -1, 0], [0, -1, 2, -1], [-1, 0, -2, 3]]
    return {
        "matrix": pa.Matrix.load("NUC.4.4"),
        "own-matrix": pa.Matrix("ACGT", scores, name="mine"),
        "pssm": pa.PSSM.from_alignment(FAMILY),
        "own-pssm": pa.PSSM("ACGT", scores, "ACGA"),
        "log-gap": pa.LogGap(3, 1.5),
        "two-piece-gap": pa.TwoPieceGap(4, 2, 6, 0.5),
    }


def sequences(reads):
    scanned = pa.Database([TARGET, "", QUERY])
    pa.scan(QUERY, scanned)
    return {
        "text": scanned,
        "text-ids": pa.Database({"one": TARGET, "twö": QUERY}),
        "unicode": pa.Database(["naïve", "αβγ"]),
        "bytes": pa.Database([b"GATTACA", b"\xff\x00GAT"]),
        "bytes-ids": pa.Database([b"GATTACA", b"\xff\x00GAT"], ids=["a", "b"]),
        "tokens": pa.Database(WORDS),
        "tokens-ids": pa.Database([(1, 2, 3), (2, 3, 4, 5)], ids=["a", "b"]),
        "from-file": pa.Database.from_file(reads),
        "descriptions": pa.Database([pa.Record("a", "first wörd", QUERY, None)]),
        "file": pa.SequenceFile("a.csv", sequence_column="f", id_column=2, dot_as_stop=True),
        "record": pa.Record("id", "some words", QUERY, None),
        "fastq-record": next(pa.read(reads)),
        "block": next(read_blocks(reads)),
    }


def alignments(reads):
    many = pa.Aligner().align_pairs([QUERY, "AAA", GENE, TARGET], [TARGET, "CCC", GENE[5:], QUERY])
    return {
        "protein": pa.align(PROTEIN, RELATIVE, matrix="BLOSUM62"),
        "decimals": pa.align(QUERY, TARGET, mode="global", gap_extend=0.5),
        "bytes": pa.align(b"GAT\xffTACA", b"GATTACA", mode="global"),
        "tokens": pa.align(*WORDS, mode="global", gap=1),
        "empty": pa.align("AAA", "CCC"),
        "many": many,
        "many-protein": pa.Aligner(matrix="BLOSUM62").align_pairs([PROTEIN], [RELATIVE]),
        "many-from-file": pa.Aligner().align_pairs(pa.Database.from_file(reads), {"t": TARGET}),
        "profile": pa.align(pa.PSSM.from_alignment(FAMILY), TARGET),
        "slice": many[::-2],
        "many-tokens": pa.Aligner("global", gap=0.5).align_pairs(WORDS, WORDS[::-1]),
    }


def hits(reads):
    proteins, bases = {"other": "WWWWCC", "relative": RELATIVE}, {"chr1": TARGET}
    found = {
        "protein": pa.search({"query": PROTEIN}, proteins),
        "blast": pa.search({"query": PROTEIN}, proteins, method="blast"),
        "minus": pa.search({"query": other_strand(QUERY)}, bases),
        "fastq": pa.search(reads, bases),
        "translated-query": pa.search({"gene": other_strand(GENE)}, proteins, translate="query"),
        "translated-target": pa.search(
            {"query": RELATIVE}, {"gene": other_strand(f"C{GENE}")}, translate="database"
        ),
        "described": pa.search(reads, [pa.Record("chr1", "a plasmid", TARGET, None)]),
        "tied": pa.search({"query": GENE}, [GENE, GENE], top=1),
        "circular": pa.search({"query": GENE}, {"ring": GENE[30:] + GENE[:30]}, circular=True),
        "circular-translated": pa.search(
            {"query": PROTEIN}, {"ring": GENE[31:] + GENE[:31]}, translate="database", circular=True
        ),
        "iupac": pa.align_records({"primer": "GAYTACRGGN"}, bases, iupac=True),
        "pair-protein": pa.align_records({"query": PROTEIN}, {"t": RELATIVE}, evalues=True),
        "pair-semiglobal": pa.align_records({"query": QUERY[3:]}, bases, mode="semiglobal"),
        "pair-fastq-minus": pa.align_records(reads, bases, strand="both"),
    }
    return {name: next(iter(each)) for name, each in found.items()}


def explorations():
    used = pa.table("GATC", "GTC", mode="global", gap_open=1.5, gap_extend=0.5)
    assert used.text() and used.text("pair") and used.layer_pointers.any()  # fills its caches
    return {
        "table": pa.table("GATC", "GTTC", gap=1),
        "table-cached": used,
        "table-matrix": pa.table("GATC", "GTC", mode="semiglobal", matrix="NUC.4.4", band=1),
        "table-tokens": pa.table((1, 2, 3), (1, 3), mode="global"),
        "significance": pa.significance(QUERY, TARGET, shuffles=20),
        "statistics": statistics_for(pa.Aligner(matrix="BLOSUM62"), "protein"),
        "statistics-nucleotide": statistics_for(pa.Aligner(), "nucleotide"),
    }


def errors():
    def raised(call):
        try:
            call()
        except Exception as error:
            return error
        raise AssertionError("nothing was raised")

    return {
        "format": pa.FormatError("reads.fastq, line 4: the qualities are missing"),
        "warning": pa.InputWarning("a.fasta, line 2: removed gaps"),
        "letter": raised(lambda: pa.score("MK1", "MK", matrix="BLOSUM62")),
        "not-applicable": raised(lambda: statistics_for(pa.Aligner("global"), "protein")),
    }


def parasail_objects(reads):
    edited = parasail.matrix_create("ACGT", 2, -1)
    edited[0, 2] = 1
    pair, short = (QUERY, TARGET, 3, 1, edited), ("GATC", "GTC", 3, 1, edited)
    used = parasail.sg_trace_scan_16(*pair)
    cigar, traceback = used.cigar, used.get_traceback("!", "+", "x")
    return {
        "matrix": parasail.nuc44,
        "own-matrix": edited,
        "profile": parasail.profile_create_16(QUERY, edited),
        "result": parasail.sw_striped_16(*pair),
        "stats": parasail.nw_stats(*pair),
        "table": parasail.sw_stats_table(*short),
        "rowcol": parasail.sg_stats_rowcol(*short),
        "trace": parasail.sw_trace_striped_16(*pair),
        "trace-cached": used,
        "cigar": cigar,
        "traceback": traceback,
        "ssw": parasail.ssw(*pair),
        "sequences": parasail.sequences_from_file(reads),
        "sequence": parasail.sequences_from_file(reads)[0],
        "function": parasail.sw_trace_striped_16,
    }


def biopython_objects():
    used = PairwiseAligner(mode="local", mismatch_score=-1, open_gap_score=-2, extend_gap_score=-1)
    used.score(TARGET, QUERY)
    tied = PairwiseAligner(gap_score=-1)
    started = tied.align("GAAAT", "GAT")
    next(started), next(started)
    return {
        "aligner": PairwiseAligner(scoring="blastn"),
        "aligner-used": used,
        "alignments": used.align(TARGET, other_strand(QUERY), "-"),
        "alignments-started": started,
    }


def pairwise2_objects():
    return {
        "alignment": pairwise2.align.localms(QUERY, TARGET, 2, -1, -2, -0.5)[0],
        "identity-match": pairwise2.identity_match(2, -1),
        "dictionary-match": pairwise2.dictionary_match({("A", "A"): 3, ("C", "A"): -2}),
        "affine-penalty": pairwise2.affine_penalty(-2, -0.5, True),
        "function": pairwise2.align.globalms,
    }

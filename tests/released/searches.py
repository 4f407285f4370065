"""The searches whose results a release records."""

import random
from pathlib import Path

from released.objects import other_strand

import pairalign as pa

EXAMPLES = Path(pa.__file__).parent / "examples"
METHODS = "exact", "blast", "fasta"


def searches():
    """The queries, the database and the options of each search, by name."""
    # Only `random()` is promised to repeat on every Python.
    draw = random.Random(1).random

    def bases(length):
        return "".join("ACGT"[int(4 * draw())] for _ in range(length))

    def mutated(sequence, rate):
        return "".join(bases(int(3 * draw())) if draw() < rate else each for each in sequence)

    genome = {f"contig{k}": bases(length) for k, length in enumerate((6000, 900, 300, 40))}
    gene = genome["contig0"][2000:2300]
    genome["copies"] = bases(50) + mutated(gene, 0.05) + bases(80) + other_strand(gene[:200])
    reads = {"plus": mutated(gene, 0.03), "minus": other_strand(mutated(gene[40:190], 0.08))}
    query, proteins = EXAMPLES / "query.fasta", EXAMPLES / "proteins.fasta"
    protein = next(pa.read(query)).sequence[:90]
    codons = "GCTTGTGATGAATTTGGTCATATTAAACTGATGAATCCGCAGCGTTCTACCGTTTGGTAT"
    coding = "".join(codons[3 * "ACDEFGHIKLMNPQRSTVWY".index(each) :][:3] for each in protein)
    transcripts = {"forward": f"G{coding}", "backward": other_strand(mutated(coding, 0.02))}
    tandem = {"tandem": "".join(mutated(gene[:200], 0.04) + bases(30) for _ in range(4))}
    ring = {"ring": gene[120:] + bases(500) + gene[:120]}

    each_method = {
        "protein": (query, proteins, {"top": 25}),
        "nucleotide": (reads, genome, {}),
        "translated-query": (transcripts, proteins, {"translate": "query", "top": 4}),
        "translated-database": (protein, genome | transcripts, {"translate": "database", "top": 5}),
        "translated-both": (reads, genome, {"translate": "both", "top": 4}),
    }
    return {
        f"{name}-{method}": (queries, database, {"method": method, **options})
        for name, (queries, database, options) in each_method.items()
        for method in METHODS
    } | {
        "every-copy": (gene[:200], tandem, {"per_target": 0}),
        "every-copy-blast": (gene[:200], tandem, {"per_target": 2, "method": "blast"}),
        "circular": (gene, ring, {"circular": True}),
        "circular-blast": (gene, ring, {"circular": True, "method": "blast"}),
        "near-matches": (reads, genome | {"large": bases(50_000)}, {"top": 1}),
        "iupac": (gene[:10] + "RYN" + gene[13:24], genome, {"iupac": True, "top": 3}),
        "gaps-right": (reads, genome, {"gap_side": "right", "top": 2}),
        "composition-protein": (query, proteins, {"top": 25, "composition": True}),
        "composition-nucleotide": (reads, genome, {"composition": True}),
        "chance-hits": (protein[::-1], proteins, {}),
        "other-matrix": (protein, proteins, {"matrix": "PAM70", "gap_open": 11, "top": 5}),
        "infix": (reads, genome, {"mode": "infix", "max_evalue": None, "top": 2}),
    }


def rows(queries, database, options):
    """The hits of one search. The first release had no correction for composition."""
    hits = pa.search(queries, database, **{"composition": False} | options)
    names = "query_id target_id strand query_frame target_frame score query_start query_end"
    names += " target_start target_end bit_score evalue"
    return [[*(getattr(hit, name) for name in names.split()), hit.alignment.cigar] for hit in hits]

"""What each format must say of a hit, worked out from its two gapped rows and the sequences.

This shares no code with the writers. Names, their escapes and the roles of hits have tests of
their own.
"""

import collections
import itertools
import re
from types import SimpleNamespace

import pytest

import pairalign as pa

ALL_COLUMNS = "std score qlen slen nident positive ppos gaps qcovs qcovhsp sstrand frames qseq sseq"
ALL_COLUMNS += " stitle btop"
COMPLEMENTS = str.maketrans("ACGTURY", "TGCAAYR")


def other_strand(letters):
    return letters.translate(COMPLEMENTS)[::-1]


def facts_of(hit, targets):
    found, n, is_minus = hit.alignment, len(hit.query_sequence), hit.strand == "-"
    rows = found.aligned_query.upper(), found.aligned_target.upper()
    pairs = list(zip(*(row.replace("U", "T") for row in rows), strict=True))
    kinds = ["D" if a == "-" else "I" if b == "-" else "X="[a == b != "N"] for a, b in pairs]
    runs = [(len(list(run)), kind) for kind, run in itertools.groupby(kinds)]
    top, bottom = found.query_start, found.query_end
    md = "".join(
        "0^" + "".join(b for _, (_, b) in run)
        if kind == "D"
        else "".join("=" if kind == "=" else b for _, (_, b) in run if kind != "I")
        for kind, run in itertools.groupby(zip(kinds, pairs, strict=True), lambda each: each[0])
    )
    return SimpleNamespace(
        rows=rows,
        is_minus=is_minus,
        n=n,
        m=len(targets[hit.target_index].sequence),
        query=(n - bottom, n - top) if is_minus else (top, bottom),
        target=(found.target_start, found.target_end),
        clips=(top, n - bottom),
        length=len(kinds),
        matches=kinds.count("="),
        mismatches=kinds.count("X"),
        gaps=kinds.count("I") + kinds.count("D"),
        gap_opens=sum(kind in "ID" for _, kind in runs),
        cigar="".join(f"{count}{kind}" for count, kind in runs),
        md=md.replace("0", ""),
    )


def spelled_out(md):
    """An MD tag with "=" for each match."""
    return re.sub(r"\d+", lambda count: "=" * int(count[0]), md)


def tsv_line(hit, f):
    shares = [(end - start) / max(n, 1) for (start, end), n in ((f.query, f.n), (f.target, f.m))]
    counts = f.length, f.matches, f.mismatches, f.gaps, f.gap_opens, f.matches
    figures = ["", ""] if hit.evalue is None else [f"{hit.bit_score:.1f}", f"{hit.evalue:.3g}"]
    identity, coverages = f"{f.matches / max(f.length, 1):.4f}", [f"{x:.4f}" for x in shares]
    sides = hit.strand, f.n, f.m, 0, 0
    return hit.score, *f.query, *f.target, *counts, identity, f.cigar, *sides, *figures, *coverages


def score_tag(hit):
    return f"AS:i:{hit.score}" if isinstance(hit.score, int) else f"ZS:f:{hit.score}"


def paf_line(hit, f):
    tags = f"NM:i:{f.length - f.matches}", score_tag(hit), f"cg:Z:{f.cigar}"
    return f.n, *f.query, hit.strand, f.m, *f.target, f.matches, f.length, *tags


def sam_line(hit, f):
    before, after = (f"{count}S" if count else "" for count in f.clips)
    bases, quality = hit.query_sequence.upper().replace("U", "T"), hit.query_quality
    read = (other_strand(bases), quality[::-1]) if f.is_minus else (bases, quality)
    tags = f"NM:i:{f.length - f.matches}", f"MD:Z:{f.md}", score_tag(hit)
    return 16 * f.is_minus, hit.target_id, f.target[0] + 1, before + f.cigar + after, *read, *tags


def blast6_line(hit, f):
    ends = (f.target[1], f.target[0] + 1) if f.is_minus else (f.target[0] + 1, f.target[1])
    covered = 100 * (f.query[1] - f.query[0]) / max(f.n, 1)
    rows = [(other_strand(row) if f.is_minus else row).replace("U", "T") for row in f.rows]
    return (
        *(f"{100 * f.matches / f.length:.3f}", f.length, f.mismatches, f.gap_opens),
        *(f.query[0] + 1, f.query[1], *ends, hit.score, f.n, f.m, f.matches, f.matches),
        *(f"{100 * f.matches / f.length:.2f}", f.gaps, int(covered + 0.5 * (covered < 99))),
        *(("minus", "1/-1") if f.is_minus else ("plus", "1/1")),
        *rows,
    )


def written_lines(text, format):
    """The cells of each line, without those that the functions above leave out."""
    for line in text.splitlines()[format == "tsv" :]:
        cells = line.split("\t")
        if format == "tsv":
            yield cells[2:-2]
        elif format == "paf":
            yield cells[1:5] + cells[6:11] + cells[12:]
        elif format == "blast6":
            yield (
                cells[2:10]
                + cells[12:19]
                + cells[20:23]
                + [c.replace("U", "T") for c in cells[23:25]]
            )
        elif not line.startswith("@") and not int(cells[1]) & 4:
            name = cells[2].replace("%28", "(").replace("%29", ")")
            place = str(int(cells[1]) & 16), name, cells[3], cells[5]
            yield [*place, *cells[9:12], spelled_out(cells[12]), cells[13]]


def assert_as_specified(text, format, hits, path):
    targets = list(pa.read(path))
    line_of = {"tsv": tsv_line, "paf": paf_line, "sam": sam_line, "blast6": blast6_line}[format]
    facts = [(hit, facts_of(hit, targets)) for hit in hits]
    is_written = {"tsv": lambda f: True, "sam": lambda f: f.length > f.gaps}
    kept = [(hit, f) for hit, f in facts if is_written.get(format, lambda f: f.length)(f)]
    expected = [tuple(map(str, line_of(hit, f))) for hit, f in kept]
    found = list(map(tuple, written_lines(text, format)))
    if format in ("sam", "blast6"):  # These regroup the hits of a query.
        found, expected = collections.Counter(found), collections.Counter(expected)
    if found != expected:
        pytest.fail(
            f"only written: {set(found) - set(expected)}; missing: {set(expected) - set(found)}"
        )

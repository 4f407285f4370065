"""The formats that show both gapped rows: EMBOSS's srspair, and FASTA."""

import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pairalign.aligner import Aligner
from pairalign.drawing import first_and_last, operations_of, printable
from pairalign.hit import Hit
from pairalign.model.gap_costs import gap_name
from pairalign.model.molecules import reverse_complement
from pairalign.output.names import word

_PAIR_WIDTH = 50
_FASTA_WIDTH = 60
_RULE = "#" + "=" * 39 + "\n"
_BANNER = "#" * 40 + "\n"


class _Rows(NamedTuple):
    query: str
    target: str
    operations: str
    query_start: int  # along the strand that is shown
    target_start: int


def srspair(hits: Iterable[Hit]) -> Iterator[str]:
    """As needle and water write it."""
    yield f"{_BANNER}# Program: pairalign\n# Align_format: srspair\n{_BANNER}"
    for hit in hits:
        rows, aligner = _rows(hit), hit.aligner
        length = len(rows.operations)
        gaps = length - hit.alignment.matches - hit.alignment.mismatches
        counts = (
            ("Identity:", hit.alignment.matches),
            ("Similarity:", hit.alignment.positives),
            ("Gaps:", gaps),
        )
        yield (
            f"\n{_RULE}#\n# Aligned_sequences: 2\n"
            f"# 1: {word(hit.query_id)}\n# 2: {word(hit.target_id)}\n"
            f"{_scoring_lines(aligner)}#\n# Length: {length}\n"
        )
        for label, count in counts:
            yield f"# {label:<11}{count:>6}/{length} ({100 * count / length:4.1f}%)\n"
        yield f"# Score: {hit.score}\n# \n#\n{_RULE}\n"
        yield "".join(_pair_blocks(hit, rows))
    yield "\n" + ("#" + "-" * 39 + "\n") * 2


def fasta(hits: Iterable[Hit]) -> Iterator[str]:
    """Two records for each hit. Their descriptions give the positions shown, counted from 1."""
    for hit in hits:
        rows = _rows(hit)
        sides = (
            (hit.query_id, rows.query, rows.query_start, "D", _reversed_length(hit)),
            (hit.target_id, rows.target, rows.target_start, "I", None),
        )
        for name, row, start, gap, reversed_length in sides:
            end = start + len(row) - rows.operations.count(gap)
            first, last = first_and_last(start, end, reversed_length)
            lines = [row[at : at + _FASTA_WIDTH] + "\n" for at in range(0, len(row), _FASTA_WIDTH)]
            yield f">{word(name)} {first}-{last} score={hit.score}\n{''.join(lines)}"


def scoring_name(aligner: Aligner) -> str:
    """The matrix, or the match and mismatch scores."""
    if aligner.matrix is None:
        return f"match {aligner.match}, mismatch {aligner.mismatch}"
    return printable(aligner.matrix.name or "custom")


def _scoring_lines(aligner: Aligner) -> str:
    matrix = f"# Matrix: {scoring_name(aligner)}"
    if (
        aligner.gap_function is not None
    ):  # readers reject a new key, and a penalty that is no number
        return f"{matrix}; gap cost {gap_name(aligner.gap_function)}\n"
    return f"{matrix}\n# Gap_penalty: {aligner.gap_open}\n# Extend_penalty: {aligner.gap_extend}\n"


def _reversed_length(hit: Hit) -> int | None:
    return hit.query_length if hit.strand == "-" else None


def _rows(hit: Hit) -> _Rows:
    """In semiglobal mode the rows include the free overhangs, as needle's do."""
    found = hit.alignment
    query, target, operations = found.aligned_query, found.aligned_target, operations_of(found)
    starts = found.query_start, found.target_start
    if hit._target_letters is not None:
        whole = hit.query_sequence if hit.strand == "+" else reverse_complement(hit.query_sequence)
        other = hit._target_letters.decode("latin-1")
        before = _overhang(whole[: found.query_start], other[: found.target_start])
        after = _overhang(whole[found.query_end :], other[found.target_end :])
        query, target, operations = map(
            "".join, zip(before, (query, target, operations), after, strict=True)
        )
        starts = 0, 0
    return _Rows(_one_a_column(query), _one_a_column(target), operations, *starts)


def _overhang(query: str, target: str) -> tuple[str, str, str]:
    return (
        query + "-" * len(target),
        "-" * len(query) + target,
        "I" * len(query) + "D" * len(target),
    )


def _one_a_column(row: str) -> str:
    """Free text may hold characters that would break these formats' lines."""
    if row.isprintable() and " " not in row and ">" not in row:
        return row
    return "".join(letter if letter.isprintable() and letter not in " >" else "?" for letter in row)


def _pair_blocks(hit: Hit, rows: _Rows) -> Iterator[str]:
    marks = _marks(hit.aligner, rows)
    digits = max(6, len(str(max(hit.query_length, hit.target_length))))
    # Readers expect the letters to start in column 22.
    query_name, target_name = (
        word(name)[: 19 - digits].ljust(19 - digits) for name in (hit.query_id, hit.target_id)
    )
    i, j = rows.query_start, rows.target_start
    for start in range(0, len(marks), _PAIR_WIDTH):
        block = slice(start, start + _PAIR_WIDTH)
        kinds = rows.operations[block]
        next_i, next_j = i + len(kinds) - kinds.count("D"), j + len(kinds) - kinds.count("I")
        top, bottom = first_and_last(i, next_i, _reversed_length(hit)), first_and_last(j, next_j)
        yield (
            f"{query_name} {top[0]:>{digits}} {rows.query[block]} {top[1]:>{digits}}\n"
            f"{'':21}{marks[block]}\n"
            f"{target_name} {bottom[0]:>{digits}} {rows.target[block]} {bottom[1]:>{digits}}\n\n"
        )
        i, j = next_i, next_j


def _marks(aligner: Aligner, rows: _Rows) -> str:
    similar = _similar_pairs(aligner)
    return "".join(
        [
            "|" if kind == "=" else " " if kind != "X" else ":" if a + b in similar else "."
            for kind, a, b in zip(rows.operations, rows.query, rows.target, strict=True)
        ]
    )


@functools.lru_cache(maxsize=4)
def _similar_pairs(aligner: Aligner) -> frozenset[str]:
    scheme = aligner._scheme
    codes = {
        chr(byte): code
        for byte, code in enumerate(scheme.code_of[:128])
        if not scheme.rows or code < len(scheme.rows)
    }
    return frozenset(
        a + b for a in codes for b in codes if scheme.substitution(codes[a], codes[b]) > 0
    )

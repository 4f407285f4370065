"""Alignments and tables as text."""

from collections.abc import Sequence
from typing import Any


def format_alignment(
    align1: Any, align2: Any, score: float, begin: int, end: int, full_sequences: bool = False
) -> str:
    """Draw an alignment: `format_alignment(*alignment)`. Gaps must be written as `-`.

    The middle line has `|` for equal letters and `.` for others. Of a local alignment only the
    aligned part is shown, after its positions counted from 1, unless `full_sequences`.
    """
    shown = slice(None) if full_sequences else slice(begin, end)
    lines = ["", "", ""]
    if not full_sequences and (begin != 0 or end != len(align1)):
        first, second = (
            f"{len(row[:begin]) - row[:begin].count('-') + 1} " for row in (align1, align2)
        )
        lines = [text.rjust(max(len(first), len(second))) for text in (first, "", second)]
    space = " " if isinstance(align1, list) else ""
    for at, (x, y) in enumerate(zip(align1[shown], align2[shown], strict=False)):
        if full_sequences and not begin <= at < end:
            mark = " "
        else:
            mark = "|" if x == y else " " if "-" in (x.strip(), y.strip()) else "."
        column = x + space, mark, y + space
        width = max(len(column[0]), len(column[2]))
        for k, text in enumerate(column):
            lines[k] += f"{text:^{width}}"
    return "\n".join([*lines, f"  Score={score:g}", ""])


def print_matrix(matrix: Sequence[Sequence[Any]]) -> None:
    """Print rows of values in aligned columns."""
    widths = [max(len(str(value)) for value in column) for column in zip(*matrix, strict=True)]
    for row in matrix:
        print(" ".join(f"{value!s:>{width}} " for value, width in zip(row, widths, strict=True)))

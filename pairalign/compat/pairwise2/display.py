"""Alignments and tables as text."""

from collections.abc import Sequence

Row = str | list[str]


def format_alignment(
    align1: Row, align2: Row, score: float, begin: int, end: int, full_sequences: bool = False
) -> str:
    """Draw an alignment: `format_alignment(*alignment)`. Gaps must be written as `-`.

    Args:
        align1, align2: The two whole rows, as strings or as lists of strings.
        score: The score for the last line.
        begin, end: The columns that are aligned.
        full_sequences: Also show the columns outside them. Otherwise each row of a local
            alignment starts with its position, counted from 1.

    Returns:
        The rows around a line with `|` for equal letters and `.` for others, and the score.

    >>> format_alignment("GAAT", "G-AC", 2, 0, 4).splitlines()
    ['GAAT', '| |.', 'G-AC', '  Score=2']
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


def print_matrix(matrix: Sequence[Sequence[object]]) -> None:
    """Print a table in aligned columns.

    Args:
        matrix: Rows of any values.

    Raises:
        ValueError: The rows differ in length.

    >>> print_matrix([[10, 2], [3, 40]])  # doctest: +NORMALIZE_WHITESPACE
    10   2
     3  40
    """
    widths = [max(len(str(value)) for value in column) for column in zip(*matrix, strict=True)]
    for row in matrix:
        print(" ".join(f"{value!s:>{width}} " for value, width in zip(row, widths, strict=True)))

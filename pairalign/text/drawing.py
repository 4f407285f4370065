"""Drawing an alignment as wrapped text or HTML."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence

from pairalign.text.marks import match_line
from pairalign.text.rows import Rows
from pairalign.text.terminal import printable, width_of

WIDTH = 60
_SAME_OPERATION = re.compile(r"=+|X+|[ID]+")
_HTML_COLOURS = {"=": "#2e9e4f33", "X": "#e5484d55", "I": "#f5a62355", "D": "#f5a62355"}
_MAX_HTML_BLOCKS = 200

# Takes a run of drawn columns and their CIGAR operation, and returns them decorated.
Painter = Callable[[str, str], str]
# Takes the position of a target letter, counted from 1, and returns the one to print.
Renumber = Callable[[int], int]


def draw_text(
    rows: Rows,
    paint: Painter | None = None,
    reversed_length: int | None = None,
    renumber: Renumber | None = None,
) -> str:
    """Draw an alignment in blocks of three lines, with 1-based positions at both ends of each.

    For a reverse-complemented query, pass its length as `reversed_length`. Its positions then
    count along the original strand.
    """
    return "\n\n".join(_blocks(rows, paint, reversed_length, renumber)) or "(empty alignment)"


def draw_html(
    rows: Rows, summary: str, reversed_length: int | None = None, renumber: Renumber | None = None
) -> str:
    """Draw an alignment as coloured HTML under a summary, for a notebook. See `draw_text`."""
    import html

    def paint(text: str, operation: str) -> str:
        return f'<span style="background:{_HTML_COLOURS[operation]}">{html.escape(text)}</span>'

    drawn = _blocks(rows, paint, reversed_length, renumber)
    blocks = list(itertools.islice(drawn, _MAX_HTML_BLOCKS + 1))
    if len(blocks) > _MAX_HTML_BLOCKS:
        blocks[-1] = "(print the alignment to see the rest)"
    page = "\n\n".join([html.escape(summary), *blocks])
    return f'<pre style="line-height:1.25">{page}</pre>'


def first_and_last(before: int, after: int, reversed_length: int | None = None) -> tuple[int, int]:
    """The 1-based positions of the first and last letters between two 0-based offsets.

    If there are no letters between them, both are the position of the preceding letter.
    """
    first, last = before + (after > before), after
    if reversed_length is None:
        return first, last
    return reversed_length + 1 - first, reversed_length + 1 - last


def _blocks(
    rows: Rows,
    paint: Painter | None,
    reversed_length: int | None,
    renumber: Renumber | None = None,
) -> Iterator[str]:
    top, marks, bottom = _cells(rows)
    digits = len(str(max(rows.query_end, rows.target_end, reversed_length or 0)))

    def row(label: str, cells: Sequence[str], kinds: str, positions: tuple[int, int]) -> str:
        if paint:
            runs = _SAME_OPERATION.finditer(kinds)
            cells = [paint("".join(cells[slice(*run.span())]), run[0][0]) for run in runs]
        text = cells if isinstance(cells, str) else "".join(cells)
        return f"{label} {positions[0]:>{digits}} {text} {positions[1]}"

    i, j = rows.query_start, rows.target_start
    for block in _wrap(marks):
        kinds = rows.operations[block]
        next_i, next_j = i + len(kinds) - kinds.count("D"), j + len(kinds) - kinds.count("I")
        first, last = first_and_last(j, next_j)
        if renumber:
            first, last = renumber(first), renumber(last)
        yield (
            f"{row('query ', top[block], kinds, first_and_last(i, next_i, reversed_length))}\n"
            f"{' ' * (digits + 8)}{''.join(marks[block])}\n"
            f"{row('target', bottom[block], kinds, (first, last))}"
        )
        i, j = next_i, next_j


def _cells(rows: Rows) -> tuple[Sequence[str], ...]:
    """The text of each column in the query's row, the marks and the target's row, padded alike."""
    top, marks, bottom = rows.query, match_line(rows), rows.target
    is_text = isinstance(top, str) and isinstance(bottom, str)
    if is_text and (top + bottom).isascii() and (top + bottom).isprintable():
        return top, marks, bottom
    lines: tuple[list[str], ...] = [], [], []
    for operation, query, mark, target in zip(rows.operations, top, marks, bottom, strict=True):
        texts = (
            "-" if operation == "D" else printable(query),
            mark,
            "-" if operation == "I" else printable(target),
        )
        width = max(map(width_of, texts)) + (not is_text)
        for line, text in zip(lines, texts, strict=True):
            line.append(text + " " * (width - width_of(text)))
    return lines


def _wrap(marks: Sequence[str]) -> Iterator[slice]:
    if isinstance(marks, str):
        yield from (slice(start, start + WIDTH) for start in range(0, len(marks), WIDTH))
        return
    start = used = 0
    for column, mark in enumerate(marks):
        if used and used + len(mark) > WIDTH:
            yield slice(start, column)
            start, used = column, 0
        used += len(mark)
    if used:
        yield slice(start, len(marks))

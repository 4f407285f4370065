"""Drawing an alignment as wrapped text or HTML."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from pairalign.text.cigar import columns_of
from pairalign.text.terminal import printable, width_of

WIDTH = 60
_MARKS = str.maketrans("=XID", "|.  ")
_SAME_OPERATION = re.compile(r"=+|X+|[ID]+")
_HTML_COLOURS = {"=": "#2e9e4f33", "X": "#e5484d55", "I": "#f5a62355", "D": "#f5a62355"}
_MOST_HTML_BLOCKS = 200

# An `Alignment`. That class draws itself through this module, so it cannot be imported here.
Drawable: TypeAlias = Any
# Takes a run of drawn columns and their CIGAR operation, and returns them decorated.
Painter = Callable[[str, str], str]
# Takes the position of a target letter, counted from 1, and returns the one to print.
Renumber = Callable[[int], int]


def draw_text(
    alignment: Drawable,
    paint: Painter | None = None,
    reversed_length: int | None = None,
    renumber: Renumber | None = None,
) -> str:
    """Three lines a block, with the positions of its first and last letters counted from 1.

    If the query is a reverse complement, its `reversed_length` makes them count along the original.
    """
    return "\n\n".join(_blocks(alignment, paint, reversed_length, renumber)) or "(empty alignment)"


def draw_html(alignment: Drawable) -> str:
    """The same, coloured, for a notebook."""
    import html

    def paint(text: str, operation: str) -> str:
        return f'<span style="background:{_HTML_COLOURS[operation]}">{html.escape(text)}</span>'

    blocks = list(itertools.islice(_blocks(alignment, paint, None), _MOST_HTML_BLOCKS + 1))
    if len(blocks) > _MOST_HTML_BLOCKS:
        blocks[-1] = "(print the alignment to see the rest)"
    summary = (
        f"score {alignment.score}, identity {alignment.matches}/{alignment.length} "
        f"({alignment.identity:.1%}), gaps {alignment.gaps}"
    )
    return '<pre style="line-height:1.25">' + "\n\n".join([summary, *blocks]) + "</pre>"


def first_and_last(before: int, after: int, reversed_length: int | None = None) -> tuple[int, int]:
    """The positions to print for the letters between two offsets. With none, both are the last."""
    first, last = before + (after > before), after
    if reversed_length is None:
        return first, last
    return reversed_length + 1 - first, reversed_length + 1 - last


def _blocks(
    alignment: Drawable,
    paint: Painter | None,
    reversed_length: int | None,
    renumber: Renumber | None = None,
) -> Iterator[str]:
    operations = columns_of(alignment.cigar)
    top, marks, bottom = _cells(alignment, operations)
    digits = len(str(max(alignment.query_end, alignment.target_end, reversed_length or 0)))

    def row(label: str, cells: Sequence[str], kinds: str, positions: tuple[int, int]) -> str:
        if paint:
            runs = _SAME_OPERATION.finditer(kinds)
            cells = [paint("".join(cells[slice(*run.span())]), run[0][0]) for run in runs]
        text = cells if isinstance(cells, str) else "".join(cells)
        return f"{label} {positions[0]:>{digits}} {text} {positions[1]}"

    i, j = alignment.query_start, alignment.target_start
    for block in _wrap(marks):
        kinds = operations[block]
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


def _cells(alignment: Drawable, operations: str) -> tuple[Sequence[str], ...]:
    """Each row's text for each column, padded to the same width in all three."""
    top, bottom = alignment.aligned_query, alignment.aligned_target
    marks = operations.translate(_MARKS)
    is_text = isinstance(top, str) and isinstance(bottom, str)
    if is_text and (top + bottom).isascii() and (top + bottom).isprintable():
        return top, marks, bottom
    rows: tuple[list[str], ...] = [], [], []
    for operation, query, mark, target in zip(operations, top, marks, bottom, strict=True):
        texts = (
            "-" if operation == "D" else printable(query),
            mark,
            "-" if operation == "I" else printable(target),
        )
        width = max(map(width_of, texts)) + (not is_text)
        for row, text in zip(rows, texts, strict=True):
            row.append(text + " " * (width - width_of(text)))
    return rows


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

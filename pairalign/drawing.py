"""Drawing an alignment as wrapped text or HTML."""

import itertools
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from pairalign.alignment import Alignment, cigar_runs

WIDTH = 60
_MARKS = {"=": "|", "X": ".", "I": " ", "D": " "}
_HTML_COLOURS = {"=": "#2e9e4f33", "X": "#e5484d55", "I": "#f5a62355", "D": "#f5a62355"}
_MOST_HTML_BLOCKS = 200

# Takes a run of drawn columns and their CIGAR operation, and returns them decorated.
Painter = Callable[[str, str], str]


class _Column(NamedTuple):
    operation: str
    query: str
    mark: str
    target: str


def draw_text(alignment: Alignment, paint: Painter = lambda text, _: text) -> str:
    """Three lines a block, with the positions of its first and last letters counted from 1."""
    return "\n\n".join(_blocks(alignment, paint)) or "(empty alignment)"


def draw_html(alignment: Alignment) -> str:
    """The same, coloured, for a notebook."""
    import html

    def paint(text: str, operation: str) -> str:
        return f'<span style="background:{_HTML_COLOURS[operation]}">{html.escape(text)}</span>'

    blocks = list(itertools.islice(_blocks(alignment, paint), _MOST_HTML_BLOCKS + 1))
    if len(blocks) > _MOST_HTML_BLOCKS:
        blocks[-1] = "(print the alignment to see the rest)"
    summary = (
        f"score {alignment.score}, identity {alignment.matches}/{alignment.length} "
        f"({alignment.identity:.1%}), gaps {alignment.gaps}"
    )
    return '<pre style="line-height:1.25">' + "\n\n".join([summary, *blocks]) + "</pre>"


def _blocks(alignment: Alignment, paint: Painter) -> Iterator[str]:
    digits = len(str(max(alignment.query_end, alignment.target_end)))
    i, j = alignment.query_start, alignment.target_start

    def row(block: Sequence[_Column], label: str, start: int, end: int) -> str:
        runs = itertools.groupby(block, key=lambda column: column.operation)
        text = "".join(paint("".join(getattr(c, label) for c in run), key) for key, run in runs)
        return f"{label:<6} {min(start + 1, end):>{digits}} {text} {end}"

    for block in _wrap(_columns(alignment)):
        next_i = i + sum(column.operation != "D" for column in block)
        next_j = j + sum(column.operation != "I" for column in block)
        marks = " " * (digits + 8) + "".join(column.mark for column in block)
        yield "\n".join([row(block, "query", i, next_i), marks, row(block, "target", j, next_j)])
        i, j = next_i, next_j


def _columns(alignment: Alignment) -> Iterator[_Column]:
    rows = alignment.aligned_query, alignment.aligned_target
    spacing = 0 if all(isinstance(row, str) for row in rows) else 1
    operations = "".join(operation * length for length, operation in cigar_runs(alignment.cigar))
    for operation, query, target in zip(operations, *rows, strict=True):
        top = "-" if operation == "D" else _printable(query)
        bottom = "-" if operation == "I" else _printable(target)
        width = max(_width(top), _width(bottom)) + spacing
        yield _Column(operation, *(_pad(text, width) for text in (top, _MARKS[operation], bottom)))


def _wrap(columns: Iterator[_Column]) -> Iterator[list[_Column]]:
    block: list[_Column] = []
    used = 0
    for column in columns:
        if block and used + len(column.mark) > WIDTH:
            yield block
            block, used = [], 0
        block.append(column)
        used += len(column.mark)
    if block:
        yield block


def _printable(token: Any) -> str:
    text = str(token)
    return text if text.isprintable() else repr(text)[1:-1]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)


def _pad(text: str, width: int) -> str:
    return text + " " * (width - _width(text))

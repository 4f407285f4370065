"""Deciding whether text is a table, and finding its delimiter."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from pairalign.io import resemblance
from pairalign.io.bare import sequence_lines
from pairalign.io.cleaning import without_end_marks
from pairalign.io.lines import Lines, decode_headers
from pairalign.io.resemblance import holds_sequence
from pairalign.io.sequence_file import Column
from pairalign.io.table_columns import Row

_MAX_SAMPLED_ROWS = 200


class Table(NamedTuple):
    """A table's delimiter, and its first rows."""

    delimiter: str
    sample: list[Row]


def text_lines(runs: Iterable[Lines], delimiter: str) -> Iterator[str]:
    """Yield the decoded lines, ready for `csv.reader`."""
    for run in runs:
        for line in decode_headers(run.text.splitlines(keepends=True)):
            # The limit is process-wide, so it is raised only as far as a line needs.
            if len(line) > csv.field_size_limit():
                csv.field_size_limit(len(line))
            yield f"{line.strip()}\n" if delimiter == " " else line


def is_content(cells: list[str], delimiter: str) -> bool:
    """Whether a row is neither empty nor a comment."""
    if delimiter != ";" and cells and cells[0].startswith(";"):
        return False
    return any(cells) and not (cells[0].startswith("#") and not any(cells[1:]))


def find_table(head: Lines, column: Column | None) -> Table | None:
    """Detect a table from its first lines, or return None if they are not a table's."""
    # Long sequences are cut to 200 letters, which is enough to recognise them.
    short = Lines(re.sub(rb"([A-Za-z]{200})[A-Za-z]+", rb"\1", head.text), head.first)
    lines = list(sequence_lines(short).values())
    text = "\n".join(lines)
    is_laid_out = resemblance.is_numbered(text) or resemblance.is_in_blocks(text)
    if is_laid_out and column is None:
        return None
    delimiters = [delimiter for delimiter in "\t,;" if delimiter in text]
    if not lines and re.search(rb"(?m)^;.*;", short.text):  # The first column is empty.
        delimiters = [";"]
    tables = [table for delimiter in delimiters if _is_divided(table := _sample(short, delimiter))]
    if tables:
        best = max(tables, key=_delimiter_rank)
        return best if lines or _delimiter_rank(best)[0] else None
    if not lines:
        return None
    if " " in text and _has_names_before_spaces(table := _sample(short, " ")):
        return table
    table = _sample(short, ",")
    return table if table.sample and _is_one_column(table.sample, lines, column) else None


def is_table_above(title: Lines) -> bool:
    """Whether the lines above a '>' or '@' are rows with sequences, and so not a title."""
    table = find_table(title, None)
    return table is not None and any(
        len(cell) >= 12 and holds_sequence(cell) for row in table.sample for cell in row.cells
    )


def _sample(head: Lines, delimiter: str) -> Table:
    reader = csv.reader(text_lines([head], delimiter), delimiter=delimiter, skipinitialspace=True)

    def rows() -> Iterator[Row]:
        line = head.first
        try:
            for cells in reader:
                if is_content(cells := [cell.strip() for cell in cells], delimiter):
                    yield Row(line, cells)
                line = head.first + reader.line_num
        except csv.Error:  # `parse_table` reports this error later, with its line.
            return

    return Table(delimiter, list(islice(rows(), _MAX_SAMPLED_ROWS)))


def _divided_rows(table: Table) -> list[Row]:
    if table.delimiter == "\t":  # A tab before or after a line's only text is just layout.
        return [row for row in table.sample if row.filled > 1]
    return [row for row in table.sample if len(row.cells) > 1]


def _is_divided(table: Table) -> bool:
    divided = _divided_rows(table)
    inside = sum(any(map(holds_sequence, row.cells)) for row in divided)
    outside = sum(any(map(holds_sequence, row.cells)) for row in table.sample) - inside
    if inside or outside:
        return inside >= outside
    return bool(divided) and 2 * len(divided) >= len(table.sample)


def _delimiter_rank(table: Table) -> tuple[int, int, int]:
    """A sort key that is highest for the likeliest delimiter.

    That delimiter leaves sequences alone in their cells, and divides the most rows.
    """
    rows = _divided_rows(table)
    alone = sum(any(map(resemblance.is_likely_sequence, row.cells)) for row in rows)
    return alone, sum(any(map(resemblance.letters_of, row.cells)) for row in rows), len(rows)


def _has_names_before_spaces(table: Table) -> bool:
    """Whether each row is a name, a space and a sequence.

    Spaces may also divide one sequence into blocks, so the names must be unmistakable.
    """
    rows = [row.cells for row in table.sample]
    if rows and any(map(resemblance.is_sequence_heading, rows[0][1:])):
        rows = rows[1:]
    if len({len(cells) for cells in rows}) != 1 or len(rows[0]) < 2:
        return False
    for name, sequence, *_ in rows:
        if not resemblance.is_likely_sequence(sequence):
            return False
        if name.isalpha() and name.isupper() == sequence.isupper():
            is_short = len(name) < len(sequence) and not all(
                map(resemblance.are_bases, (name, sequence))
            )
            if not (is_short and (len(rows) > 1 or resemblance.are_bases(sequence))):
                return False
        elif without_end_marks(name) != name or (len(rows) == 1 and resemblance.are_bases(name)):
            return False
    # Numbers before blocks are positions, even where they do not add up.
    return not all(cells[0].isdigit() and len(cells[1]) == 10 for cells in rows)


def _is_one_column(rows: list[Row], lines: list[str], column: Column | None) -> bool:
    heading = rows[0].cell(0)
    if str(column).casefold() in ("1", heading.casefold()):
        return True
    if all(line.startswith('"') for line in lines):
        return True
    below = [resemblance.letters_of(row.cell(0)) for row in rows[1:]]
    is_title = len(below) > 1 and resemblance.is_wrapped(below) and len(below[-1]) < len(below[0])
    is_title = is_title or resemblance.is_numbered("\n".join(lines[1:]))
    return resemblance.is_sequence_heading(heading) and heading != "TAG" and not is_title

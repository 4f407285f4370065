"""The parser for CSV and TSV tables, which have a record in each row."""

import csv
import re
from collections.abc import Iterable, Iterator

from pairalign.io.byte_stream import CHUNK_BYTES
from pairalign.io.cleaning import clean
from pairalign.io.delimiters import Table, is_content, text_lines
from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.lines import Lines
from pairalign.io.records import RecordGroup, joined_offsets
from pairalign.io.resemblance import are_bases, holds_sequence, is_likely_sequence
from pairalign.io.sequence_file import Hints
from pairalign.io.table_columns import MISSING, Columns, Row, find_columns

_MAX_RECORDS_PER_GROUP = 4096
_PLAIN_BASES, _PLAIN_PROTEIN = re.compile(r"[ACGTUNacgtun]{3,}"), re.compile(r"[A-Z]{5,}\*?")


def parse_table(
    table: Table, first_line: int, runs: Iterable[Lines], reporter: Reporter, hints: Hints
) -> Iterator[RecordGroup]:
    """Yield a record for each row. Without a column of ids, records are numbered from 1."""
    columns = find_columns(table.sample, hints, reporter)
    is_plain = (_PLAIN_BASES if columns.has_bases else _PLAIN_PROTEIN).fullmatch
    ids: list[str] = []
    headers: list[bytes] = []
    sequences: list[bytes] = []
    count = size = 0
    for line, cells in _rows(table.delimiter, first_line, runs, reporter):
        if line < columns.first_line or cells == columns.header:  # Joined files repeat the header.
            continue
        row = Row(line, cells)
        if len(cells) == columns.width and is_plain(cells[columns.sequence]):
            letters = cells[columns.sequence].encode()
        else:
            letters = _letters_of_irregular_row(row, columns, reporter, hints.dot_as_stop)
        count += 1
        # As in FASTA an id is one word, which SAM and BLAST's table rely on.
        name = "_".join(row.cell(columns.id).split()) or str(count)
        ids.append(name)
        headers.append(" ".join([name, *row.cell(columns.description).split()]).encode())
        sequences.append(letters)
        size += len(letters) + len(headers[-1])
        if size >= CHUNK_BYTES or len(ids) == _MAX_RECORDS_PER_GROUP:
            yield RecordGroup(ids, headers, b"".join(sequences), joined_offsets(sequences))
            ids, headers, sequences, size = [], [], [], 0
    if ids:
        yield RecordGroup(ids, headers, b"".join(sequences), joined_offsets(sequences))


def _rows(
    delimiter: str, first_line: int, runs: Iterable[Lines], reporter: Reporter
) -> Iterator[tuple[int, list[str]]]:
    lines = text_lines(runs, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for cells in reader:
            following = first_line + reader.line_num
            if following > line + 1 and any(_hides_rows(cell, delimiter) for cell in cells):
                cause = "a quoted cell runs over lines that look like rows; is a quote stray?"
                reporter.warn("quotes", f"line {line}", cause)
            if is_content(cells := list(map(str.strip, cells)), delimiter):
                yield line, cells
            line = following
    except csv.Error as error:
        cause = f"a quote in this row is not closed, or text follows it ({error})"
        raise reporter.error(f"line {line}", cause) from error


def _hides_rows(cell: str, delimiter: str) -> bool:
    return any(delimiter in line and holds_sequence(line) for line in cell.split("\n")[1:])


def _letters_of_irregular_row(
    row: Row, columns: Columns, reporter: Reporter, dot_as_stop: bool
) -> bytes:
    """The letters of a row with too few or too many cells, or a sequence that needs cleaning."""
    cell, place = row.cell(columns.sequence), f"line {row.line}"
    is_ragged = len(row.cells) != columns.width
    if is_ragged and not holds_sequence(cell) and any(map(is_likely_sequence, row.cells)):
        cause = (
            f"this row has {len(row.cells)} cells where the table has {columns.width}, and its "
            f"sequence is not in column {columns.sequence + 1}; is a delimiter missing or unquoted?"
        )
        raise reporter.error(place, cause)
    if cell in MISSING:
        return b""
    if stray := re.search(r"[^\w\s*.?'′’–-]|_|[^\W\d]\d|\A[\d\s.]+\Z", cell):  # noqa: RUF001
        cause = f"{quote(cell)} in column {columns.sequence + 1} is not a sequence"
        raise reporter.error(place, f"{cause}: it has {quote(stray[0][-1])}")
    letters = clean(Lines(cell.encode(), row.line), reporter, dot_as_stop)
    text = letters.decode()
    is_in_case = text.islower() if columns.is_lower_case else text.isupper()
    is_alike = are_bases(text) or (not columns.has_bases and is_in_case and " " not in cell)
    if not (is_alike or is_likely_sequence(cell)):
        cause = f"{quote(cell)} looks unlike a sequence, but is read as one"
        reporter.warn("word", place, cause)
    return letters

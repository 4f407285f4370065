"""Finding a table's header, its sequences and their names, from its first rows."""

import re
from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from pairalign.io.diagnostics import FormatError, Reporter, quote
from pairalign.io.resemblance import (
    are_bases,
    holds_sequence,
    is_likely_sequence,
    is_sequence_heading,
    letters_of,
    words_of,
)
from pairalign.io.sequence_file import Column, Hints

# How R, pandas, databases and spreadsheets write that there is no value.
MISSING = frozenset({"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "None", "<NA>", "-"})

# The headings of an id column, from most to least preferred.
_ID_HEADINGS = (
    r"(?:(?:seq|sequence|primer|oligo|probe|peptide) ?)?(?:id|name|identifier)",
    r"accession|entry|header|label|.* (?:id|name)",
    r"gene|sample|clone|locus|primer|oligo",
)
_DESCRIPTION_HEADING = r"desc|description"
_NOTE_HEADING = rf"{_DESCRIPTION_HEADING}|notes?|comments?|remarks?|status|type|organism|species"
_NUMBER = r"[-+]?[\d.,]+%?"
_MAX_LISTED_COLUMNS = 20


class Row(NamedTuple):
    """The cells of a row without their padding, and the line on which it starts."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """The text in a column, or "" if the column is None or past the row's end."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        """The number of cells that are not empty."""
        return sum(map(bool, self.cells))


class Columns(NamedTuple):
    """How to read a table. Positions count from 0."""

    first_line: int  # the line of the first record
    header: list[str] | None
    width: int
    sequence: int
    id: int | None
    description: int | None
    has_bases: bool
    is_lower_case: bool


def find_columns(rows: list[Row], hints: Hints, reporter: Reporter) -> Columns:
    """Find the header and the columns from a table's first rows. Raise if they are ambiguous."""
    sample = _Sample(rows, reporter)
    if hints.sequence_column is None:
        sequence = sample.guess_sequences()
    else:
        sequence = sample.find(hints.sequence_column, "sequence")
    header, records = sample.split_at_header(sequence, hints.sequence_column)
    headings = [words_of(cell) for cell in header.cells] if header else []
    if hints.id_column is None:
        name = _guess_ids(records, headings, sequence)
    else:
        name = sample.find(hints.id_column, "id")
    return Columns(
        first_line=records[0].line if records else rows[-1].line + 1,
        header=header and header.cells,
        width=len((header or records[0]).cells),
        sequence=sequence,
        id=name,
        description=next(iter(_columns_headed(headings, _DESCRIPTION_HEADING)), None),
        has_bases=_mostly(_is_bases, _values(records, sequence)),
        is_lower_case=_mostly(str.islower, _values(records, sequence)),
    )


class _Sample:
    """The first rows of a table, with a first guess at its header."""

    def __init__(self, rows: list[Row], reporter: Reporter) -> None:
        self._rows, self._reporter = rows, reporter
        self._width = max(len(row.cells) for row in rows)
        first_record = next(
            (k for k, row in enumerate(rows) if any(map(holds_sequence, row.cells))), len(rows)
        )
        self._top = rows[:first_record]
        self._header = max(self._top, key=_header_rank, default=None)
        if self._header and _count_known_headings(self._header):
            self._below = [row for row in rows if row.line > self._header.line]
        elif first_record < len(rows):
            self._below = rows[first_record:]
        else:
            self._header, self._below = None, rows
        # R leaves out the heading over its row names.
        widths = {len(row.cells) - 1 for row in self._below}
        if (
            self._header
            and widths == {len(self._header.cells)}
            and self._lacks_first_heading(self._header)
        ):
            self._header.cells.insert(0, "")

    def _lacks_first_heading(self, header: Row) -> bool:
        return all(row.cells[-1] for row in self._below) and any(
            is_sequence_heading(heading)
            and not _mostly(is_likely_sequence, _values(self._below, column))
            and _mostly(is_likely_sequence, _values(self._below, column + 1))
            for column, heading in enumerate(header.cells)
            if words_of(heading) in ("seq", "sequence")
        )

    def find(self, wanted: Column, role: str) -> int:
        """The index of the column that the user named. A heading takes priority over a position."""
        if isinstance(wanted, str):
            for fold in str.strip, lambda text: text.strip().casefold():
                for row in self._top or self._rows[:1]:
                    found = [k for k, cell in enumerate(row.cells) if fold(cell) == fold(wanted)]
                    if len(found) > 1:
                        raise self._column_error(
                            f"several columns are called {quote(wanted)}", role
                        )
                    if found and (self._width == 1 or row.filled > 1 or row is self._header):
                        return found[0]
        if re.fullmatch(r"[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= self._width:
            return int(wanted) - 1
        raise self._column_error(f"the table has no column {quote(str(wanted))}", role)

    def guess_sequences(self) -> int:
        """The index of the column of sequences. Raise unless exactly one column fits."""
        headings = [words_of(cell) for cell in self._header.cells] if self._header else []
        others = _columns_headed(headings, "|".join([*_ID_HEADINGS[:2], _NOTE_HEADING]))
        values = {k: _values(self._below, k) for k in range(self._width) if k not in others}
        # A column that most rows do not reach comes from a stray delimiter.
        widths = sorted(len(row.cells) for row in self._below or self._rows)
        reach = max(len(headings), widths[(len(widths) - bool(headings)) // 2])
        likely = [k for k in values if k < reach and _mostly(is_likely_sequence, values[k])]
        likely = likely or [k for k in values if _mostly(holds_sequence, values[k])]
        lettered = [k for k in values if _mostly(letters_of, values[k])]
        named = [
            k
            for k in _columns_headed(headings, "seq|sequences?")
            if k in likely + lettered or not values[k]
        ]
        if len(named) == 1 and (named[0] in likely or not likely):
            if rivals := [k for k in likely if k != named[0]]:
                cause = (
                    f"read column {self._label(named[0])}, and not {self._label(rivals[0])}, which "
                    f"also holds sequences; {_how_to_choose('sequence')}"
                )
                self._reporter.warn("columns", f"line {self._below[0].line}", cause)
            return named[0]
        capitals = [k for k in lettered if all(map(str.isupper, values[k]))]
        if len(likely) == 1 and not _mostly(_is_unmistakable, values[likely[0]]):
            # That column may hold names in capitals, with short peptides in a later column.
            is_headed = likely[0] < len(headings) and is_sequence_heading(headings[likely[0]])
            likely += [k for k in capitals if k > likely[0] and not is_headed]
        candidates = sorted({*likely, *named}) or self._short_sequences(values, capitals, headings)
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            raise self._column_error("several columns could hold the sequences", "sequence")
        raise self._column_error("no column of the table clearly holds sequences", "sequence")

    def _short_sequences(
        self, values: dict[int, list[str]], capitals: list[int], headings: list[str]
    ) -> list[int]:
        bases = [k for k in values if values[k] and all(map(_is_bases, values[k]))]
        possible = sorted({*capitals, *bases})
        if headings:
            headed = [k for k in possible if k < len(headings) and is_sequence_heading(headings[k])]
            return headed or bases
        return bases if bases and bases == possible[-1:] else possible

    def split_at_header(self, column: int, wanted: Column | None) -> tuple[Row | None, list[Row]]:
        """Return the header, if any, and the rows of records. Warn about other rows above them."""
        rows, header, values = self._rows, self._header, _values(self._below, column)
        named = (
            row
            for row in self._top or rows[:1]
            if isinstance(wanted, str) and row.cell(column).casefold() == wanted.strip().casefold()
        )
        if (chosen := next(named, None)) is not None:
            header = chosen
        elif header and not _is_header(header, column, values):
            header = None
        elif header and not _count_known_headings(header) and letters_of(header.cell(column)):
            cause = f"took the row with {quote(header.cell(column))} for the header"
            if _could_be_peptide(header.cell(column), values):
                self._reporter.warn("header", f"line {header.line}", cause)
        if header:
            start = rows.index(header) + 1
            skipped = [row for row in rows[: start - 1] if row.filled > 1]
        else:
            starts = (k for k, row in enumerate(rows) if _is_record(row.cell(column), values))
            start = min(next(starts, 0), len(self._top))
            skipped = [row for row in rows[:start] if not row.cell(0).startswith(("#", "sep="))]
        if skipped:
            amount = "1 row" if len(skipped) == 1 else f"{len(skipped)} rows"
            cause = f"skipped {amount} above the table: {quote(' '.join(skipped[0].cells).strip())}"
            self._reporter.warn("title", f"line {skipped[0].line}", cause)
        return header, rows[start:]

    def _label(self, column: int) -> str:
        row = self._header or self._below[0]
        return f"{column + 1} {quote(row.cell(column), 20)}"

    def _column_error(self, cause: str, role: str) -> FormatError:
        labels = [self._label(column) for column in range(min(self._width, _MAX_LISTED_COLUMNS))]
        listed = ", ".join(labels + ["..."] * (self._width > _MAX_LISTED_COLUMNS))
        place = f"line {(self._header or self._below[0]).line}"
        return self._reporter.error(
            place, f"{cause}. The columns are {listed}; {_how_to_choose(role)}"
        )


def _how_to_choose(role: str) -> str:
    return (
        f"choose by heading or number with --{role}-column, "
        f"or pa.SequenceFile(path, {role}_column=...)"
    )


def _guess_ids(records: list[Row], headings: list[str], sequence: int) -> int | None:
    """Guess the id column: by its heading, else the first of text, else the first of integers."""
    for pattern in _ID_HEADINGS:
        for column in _columns_headed(headings, pattern):
            if column != sequence and _values(records, column):
                return column
    notes = _columns_headed(headings, _NOTE_HEADING)
    table = zip_longest(*(row.cells for row in records), fillvalue="")
    filled = {k: list(filter(None, cells)) for k, cells in enumerate(table)}
    usable = [
        column
        for column, cells in filled.items()
        if column != sequence and column not in notes and 2 * len(cells) >= len(records)
        if not _mostly(_is_unmistakable, cells)
    ]
    usable = [k for k in usable if k < sequence or not headings]
    texts = [k for k in usable if not _mostly(re.compile(_NUMBER).fullmatch, filled[k])]
    integers = [k for k in usable if k < sequence and all(map(str.isdigit, filled[k]))]
    # Prefer a column before the sequences, and one with distinct values, unlike a plate's name.
    candidates = [k for k in texts if k < sequence] or integers or texts
    distinct = [k for k in candidates if len(set(filled[k])) == len(filled[k])]
    return next(iter(distinct or [k for k in candidates if k < sequence]), None)


def _is_header(row: Row, column: int, values: list[str]) -> bool:
    cell = row.cell(column)
    if is_sequence_heading(cell) and (cell.strip("ACGT") or _has_id_heading(row)):
        return True
    if _count_known_headings(row) and "".join(row.cells).isupper() and not _is_bases(cell):
        return bool(cell)
    if _has_id_heading(row) and not (len(cell) > 3 and _is_bases(cell)):
        return bool(cell) or row.filled > 1
    is_title = row.filled == 1 and len(row.cells) > 1 and bool(row.cell(0))
    return bool(cell) and not is_title and not _is_record(cell, values)


def _could_be_peptide(cell: str, values: list[str]) -> bool:
    is_word = cell.istitle() and len(cell) < 8
    return not (is_word or re.search(r"(?i)[bjouz\s]", cell) or _mostly(_is_bases, values))


def _is_record(cell: str, values: list[str]) -> bool:
    """Whether a cell resembles `values`, the sequences of its column."""
    letters = letters_of(cell)
    if holds_sequence(cell) or not letters:
        return holds_sequence(cell)
    if _mostly(_is_bases, values):
        return are_bases(letters) or (letters.isupper() and len(letters) > 5 and cell in values)
    return letters.isupper() or not _mostly(str.isupper, values)


def _header_rank(row: Row) -> tuple[int, int]:
    """A sort key that is highest for the row that is likeliest to be the header.

    A title may contain a heading's word too, but it has fewer of them, and comes earlier.
    """
    known = _count_known_headings(row) if row.filled > 1 or not row.cell(0) else 0
    return known, row.line if known else row.filled


def _count_known_headings(row: Row) -> int:
    words = list(map(words_of, row.cells))
    names = _columns_headed(words, "|".join([*_ID_HEADINGS, _NOTE_HEADING]))
    return len({*names, *(k for k, cell in enumerate(row.cells) if is_sequence_heading(cell))})


def _has_id_heading(row: Row) -> bool:
    return bool(_columns_headed(list(map(words_of, row.cells)), "|".join(_ID_HEADINGS[:2])))


def _columns_headed(headings: list[str], pattern: str) -> list[int]:
    return [column for column, words in enumerate(headings) if re.fullmatch(pattern, words)]


def _values(rows: list[Row], column: int) -> list[str]:
    return [cell for row in rows if (cell := row.cell(column)) not in MISSING]


def _mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)


def _is_bases(cell: str) -> bool:
    return are_bases(letters_of(cell))


def _is_unmistakable(cell: str) -> bool:
    return is_likely_sequence(cell) and (_is_bases(cell) or len(cell) >= 15)

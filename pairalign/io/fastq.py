"""The FASTQ parser: four-line records in bulk, and anything else line by line."""

from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np

from pairalign.io.cleaning import GAPS, is_plain, remove_layout, warn_of_gaps
from pairalign.io.diagnostics import FormatError, Reporter, quote
from pairalign.io.lines import Lines, decode
from pairalign.io.records import RecordGroup, joined_offsets, make_group

_QUALITY_CODES = bytes(range(ord("!"), ord("~") + 1))


def parse_fastq(
    runs: Iterable[Lines], reporter: Reporter, dot_as_stop: bool
) -> Iterator[RecordGroup]:
    """Yield the records of text that starts with a header."""
    parser = _LineParser(reporter, dot_as_stop)
    for run in runs:
        lines, first = run.text.split(b"\n")[:-1], run.first
        start = 0
        while start < len(lines) and parser.in_record:
            parser.feed(lines[start], first + start)
            start += 1
        end = len(lines) - (len(lines) - start) % 4
        if group := _parse_four_line_records(lines[start:end]):
            yield from parser.take()
            yield group
            start = end
        for index in range(start, len(lines)):
            parser.feed(lines[index], first + index)
        yield from parser.take()
    parser.finish()


def _parse_four_line_records(lines: list[bytes]) -> RecordGroup | None:
    """Parse records of four clean lines each, or return None if any is irregular."""
    headers, sequences, separators, qualities = (lines[row::4] for row in range(4))
    if not (headers and _all_start_with(headers, b"@") and _all_start_with(separators, b"+")):
        return None
    letters, offsets = b"".join(sequences), joined_offsets(sequences)
    if not (letters and is_plain(letters) and np.array_equal(offsets, joined_offsets(qualities))):
        return None
    codes = np.frombuffer(b"".join(qualities), np.uint8)
    if codes.min() < _QUALITY_CODES[0] or codes.max() > _QUALITY_CODES[-1]:
        return None
    names = [header[1:] for header in headers]
    return make_group(names, letters, offsets, list(map(bytes.decode, qualities)))


def _all_start_with(lines: list[bytes], mark: bytes) -> bool:
    # If the first and last lines in sorted order start with the mark, so do all the others.
    return min(lines).startswith(mark) and max(lines).startswith(mark)


class _LineParser:
    """Reads wrapped, spaced or commented records, and says what is wrong with broken ones."""

    def __init__(self, reporter: Reporter, dot_as_stop: bool) -> None:
        self._reporter, self._dot_as_stop = reporter, dot_as_stop
        self._finished: list[tuple[bytes, bytes, str]] = []
        self._header: bytes | None = None
        self._header_line = 0
        self._letters = bytearray()
        self._quality: bytearray | None = None  # None until the '+' line.
        # How many qualities came before a line that starts with '@'.
        self._count_before_at: int | None = None

    @property
    def in_record(self) -> bool:
        return self._header is not None

    def feed(self, line: bytes, number: int) -> None:
        line = line.strip(b" \t")
        if not line.isascii():
            line = decode(line).strip().encode()
        if not line:
            return
        if self._header is None:
            self._begin(line, number)
        elif self._quality is not None:
            self._add_quality(self._quality, line, number)
        elif line.startswith(b"+"):
            self._quality = bytearray()
        elif line.startswith(b"@"):
            raise self._error("has no '+' line")
        else:
            self._letters += remove_layout(Lines(line, number), self._reporter)
        if self._quality is not None and len(self._quality) == len(self._letters):
            self._end(self._quality)

    def take(self) -> Iterator[RecordGroup]:
        """Yield the records that are finished so far, as one group, and forget them."""
        if self._finished:
            headers, sequences, qualities = zip(*self._finished, strict=True)
            self._finished = []
            letters = b"".join(sequences)
            yield make_group(list(headers), letters, joined_offsets(sequences), list(qualities))

    def finish(self) -> None:
        """Check that the file did not end inside a record."""
        if self._quality is not None:
            raise self._length_error(self._quality)
        if self.in_record:
            raise self._error("is cut short: the file ends before its '+' line")

    def _begin(self, line: bytes, number: int) -> None:
        if line.startswith(b"@"):
            self._header, self._header_line = line[1:], number
        elif not line.startswith(b";"):
            cause = f"expected a FASTQ header that starts with '@', found {quote(decode(line))}"
            raise self._reporter.error(f"line {number}", cause)

    def _add_quality(self, quality: bytearray, line: bytes, number: int) -> None:
        # '@' is a valid quality, but if the lengths then differ it was the next header.
        if line.startswith(b"@") and quality and self._count_before_at is None:
            self._count_before_at = len(quality)
        quality += line
        invalid = line.translate(None, _QUALITY_CODES)
        if len(quality) > len(self._letters) or (invalid and self._count_before_at):
            raise self._length_error(quality)
        if invalid:
            cause = f"{quote(decode(invalid)[0])} is not a quality character"
            raise self._reporter.error(f"line {number}", cause)

    def _end(self, quality: bytearray) -> None:
        if self._dot_as_stop:
            self._letters = self._letters.replace(b".", b"*")
        letters = self._letters.translate(None, GAPS)
        if len(letters) < len(quality):
            warn_of_gaps(bytes(self._letters), self._header_line, self._reporter)
            quality = bytearray(compress(quality, (code not in GAPS for code in self._letters)))
        self._finished.append((self._header or b"", bytes(letters), quality.decode()))
        self._header = self._quality = self._count_before_at = None
        self._letters = bytearray()

    def _length_error(self, quality: bytearray) -> FormatError:
        count = self._count_before_at or len(quality)
        return self._error(f"has {len(self._letters)} letters but {count} qualities")

    def _error(self, fault: str) -> FormatError:
        cause = f"record {quote(decode(self._header or b''))} {fault}"
        return self._reporter.error(f"line {self._header_line}", cause)

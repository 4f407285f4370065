"""FASTA, and a bare sequence with no header."""

import io
import re
import struct
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .diagnostics import Reporter
from .letters import clean, is_plain
from .records import Batch, Offsets, make_batch, offsets_of
from .text import Lines

_INDENTED_HEADER = re.compile(rb"(?m)^(?:[ \t]|\xc2?\xa0)+>")
_GENBANK_FRAME = re.compile(rb"(?m)^(?:ORIGIN|//)[ \t]*$")  # Pasted along with the letters.


class _Sections(NamedTuple):
    """Lines divided at their headers. Section 0 precedes the first header, and may be empty."""

    headers: list[bytes]
    letters: bytes
    offsets: Offsets


def parse_fasta(runs: Iterable[Lines], reporter: Reporter) -> Iterator[Batch]:
    """Yield the records of text that starts with a header."""
    open_header: list[bytes] = []
    open_letters = io.BytesIO()  # Grows in place, so a chromosome is held only once.
    for lines in runs:
        headers, letters, offsets = _divide(lines, reporter)
        if not headers:
            open_letters.write(letters)
            continue
        # The last record may go on in the next lines; the ones before it are complete.
        view = memoryview(letters)
        carried = open_letters.tell()
        open_letters.write(view[: offsets[-2]])
        ends = offsets[1:-1] + carried
        if open_header:
            ends = np.concatenate(([0], ends))
        if complete := open_header + headers[:-1]:
            yield make_batch(complete, open_letters.getvalue(), ends)
        open_header = headers[-1:]
        open_letters = io.BytesIO()
        open_letters.write(view[offsets[-2] :])
    letters = open_letters.getvalue()
    yield make_batch(open_header, letters, offsets_of([letters]))


def parse_bare(runs: Iterable[Lines], reporter: Reporter, name: str) -> Iterator[Batch]:
    """Yield all of the text as one record called `name`."""
    collected = io.BytesIO()
    for lines in runs:
        if b"ORIGIN" in lines.text or b"//" in lines.text:
            lines = Lines(_GENBANK_FRAME.sub(b"", lines.text), lines.first)
        collected.write(clean(lines, reporter, bare=True))
    letters = collected.getvalue()
    yield Batch([name], [b""], letters, offsets_of([letters]))


def _divide(lines: Lines, reporter: Reporter) -> _Sections:
    text = lines.text
    line_starts = lines.starts
    header_lines = (np.frombuffer(text, np.uint8)[line_starts[:-1]] == ord(">")).nonzero()[0]
    # The first line of each body and of each header, in turn.
    bounds = np.empty(2 * len(header_lines) + 2, np.intp)
    bounds[0], bounds[-1] = 0, len(line_starts) - 1
    bounds[1:-1:2], bounds[2::2] = header_lines, header_lines + 1
    sizes = np.diff(line_starts[bounds])
    lengths = sizes[::2] - np.diff(bounds)[::2]

    pieces = _cut(text, sizes)
    headers, bodies = list(pieces[1::2]), pieces[::2]
    letters = b"".join(bodies).replace(b"\n", b"")
    if is_plain(letters):
        return _Sections(headers, letters, np.concatenate(([0], lengths.cumsum()), dtype=np.int64))

    if b">" in letters:
        aligned, indented = _INDENTED_HEADER.subn(b">", text)
        if indented:
            return _divide(Lines(aligned, lines.first), reporter)
    numbers = (bounds[::2] + lines.first).tolist()
    cleaned = [clean(body, reporter) for body in map(Lines, bodies, numbers)]
    return _Sections(headers, b"".join(cleaned), offsets_of(cleaned))


def _cut(text: bytes, sizes: np.ndarray[tuple[int, ...], np.dtype[np.intp]]) -> tuple[bytes, ...]:
    """Cut alternating bodies and headers out of the text, less each '>' and last line feed."""
    # One struct format makes all the pieces in C, at half the cost of slicing them in Python.
    widths = np.maximum(sizes - 1, 0)
    widths[1::2] -= 1
    # Each row reads "x0123sx" for a header and " 0123sx" for a body; struct ignores spaces.
    digits = len(str(widths.max()))
    fields = np.full((len(sizes), digits + 3), ord("x"), np.uint8)
    fields[::2, 0] = ord(" ")
    fields[sizes == 0, -1] = ord(" ")
    fields[:, -2] = ord("s")
    for column in range(digits, 0, -1):
        higher = widths // 10
        fields[:, column] = widths - 10 * higher + ord("0")
        widths = higher
    return struct.Struct(fields.tobytes()).unpack(text)

"""FASTA, and a bare sequence with no header."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .diagnostics import Reporter
from .letters import clean, is_plain
from .records import Batch, Offsets, make_batch, offsets_of
from .text import Lines, decode_headers

_INDENTED_HEADER = re.compile(rb"(?m)^(?:[ \t]|\xc2?\xa0)+>")


class _Sections(NamedTuple):
    """Lines divided at their headers. Section 0 precedes the first header, and may be empty."""

    headers: list[str]
    letters: bytes
    offsets: Offsets


def parse_fasta(runs: Iterable[Lines], reporter: Reporter) -> Iterator[Batch]:
    """Yield the records of text that starts with a header."""
    open_header: list[str] = []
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
        collected.write(clean(lines, reporter, bare=True))
    letters = collected.getvalue()
    yield Batch([name], [name], letters, offsets_of([letters]))


def _divide(lines: Lines, reporter: Reporter) -> _Sections:
    text = lines.text
    codes = np.frombuffer(text, np.uint8)
    line_starts = np.concatenate(([0], np.flatnonzero(codes == ord("\n")) + 1))
    header_lines = np.flatnonzero(codes[line_starts[:-1]] == ord(">"))
    first_lines = np.concatenate(([0], header_lines + 1))
    end_lines = np.concatenate((header_lines, [len(line_starts) - 1]))
    starts, ends = line_starts[first_lines], line_starts[end_lines]

    spans = zip((ends[:-1] + 1).tolist(), (starts[1:] - 1).tolist(), strict=True)
    headers = decode_headers([text[start:end] for start, end in spans])
    bodies = [text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    letters = b"".join(bodies).replace(b"\n", b"")
    if is_plain(letters):
        lengths = (ends - starts) - (end_lines - first_lines)
        return _Sections(headers, letters, np.concatenate(([0], lengths.cumsum()), dtype=np.int64))

    if b">" in letters:
        aligned, indented = _INDENTED_HEADER.subn(b">", text)
        if indented:
            return _divide(Lines(aligned, lines.first), reporter)
    numbers = (first_lines + lines.first).tolist()
    bodies = [clean(body, reporter) for body in map(Lines, bodies, numbers)]
    return _Sections(headers, b"".join(bodies), offsets_of(bodies))

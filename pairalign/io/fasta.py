"""The FASTA parser."""

import io
import re
from collections.abc import Iterable, Iterator

import numpy as np

from pairalign.io import shortcuts
from pairalign.io.cleaning import clean
from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.lines import Lines, decode
from pairalign.io.records import Offsets, RecordGroup, joined_offsets, make_group

_HEADER = rb"(?m)^>(.*)\n"
# These letters suggest prose: no nucleotide code uses them, and proteins are mostly in capitals.
_PROSE_LETTER = rb"[efjlopqz]"
INDENTED_HEADER = rb"(?m)^(?:[ \t]|\xc2?\xa0)+>"


def parse_fasta(
    runs: Iterable[Lines], reporter: Reporter, dot_as_stop: bool
) -> Iterator[RecordGroup]:
    """Yield the records of text that starts with a header."""
    open_header: list[bytes] = []
    open_letters = io.BytesIO()  # This grows in place, so a chromosome is held only once.
    for lines in runs:
        headers, letters, offsets = _split_at_headers(lines, reporter, dot_as_stop)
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
            yield make_group(complete, open_letters.getvalue(), ends)
        open_header = headers[-1:]
        open_letters = io.BytesIO()
        open_letters.write(view[offsets[-2] :])
    letters = open_letters.getvalue()
    yield make_group(open_header, letters, joined_offsets([letters]))


def _split_at_headers(
    lines: Lines, reporter: Reporter, dot_as_stop: bool
) -> tuple[list[bytes], bytes | memoryview, Offsets]:
    """Return the headers, the cleaned letters, and the offsets of the stretches between headers.

    The first stretch comes before the first header, and continues the previous record.
    """
    if shortcuts.native and (divided := shortcuts.native.divide(lines.text)):
        headers, letters, offsets = divided
        return headers, letters, np.frombuffer(offsets, np.int64)
    text = lines.text
    if b" >" in text or b"\t>" in text or b"\xa0>" in text:
        text = re.sub(INDENTED_HEADER, b">", text)
    pieces = re.split(_HEADER, text)
    headers, bodies, number = pieces[1::2], [], lines.first
    for body in pieces[::2]:
        bodies.append(clean(Lines(body, number), reporter, dot_as_stop))
        if b" " in body:
            _warn_of_lost_header(Lines(body, number), reporter)
        number += body.count(b"\n") + 1
    return headers, b"".join(bodies), joined_offsets(bodies)


def _warn_of_lost_header(body: Lines, reporter: Reporter) -> None:
    """Warn about a line of words inside a sequence, which may be a header without its '>'."""
    if not re.search(_PROSE_LETTER, body.text):
        return
    lines = enumerate(map(bytes.strip, body.text.split(b"\n")), body.first)
    content = {number: line for number, line in lines if line and not line.startswith(b";")}
    wordy = [number for number, line in content.items() if re.search(_PROSE_LETTER, line)]
    spaced = [number for number in wordy if re.search(rb"[A-Za-z] +\w", content[number])]
    if spaced and 2 * len(wordy) <= len(content):
        words = quote(decode(content[spaced[0]]))
        cause = f"{words} was read as letters of the sequence; a header starts with '>'"
        reporter.warn("joined", f"line {spaced[0]}", cause)

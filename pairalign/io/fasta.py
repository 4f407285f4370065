"""FASTA, and a bare sequence with no header."""

import io
import re
from collections.abc import Iterable, Iterator

import numpy as np

from pairalign.io import shortcuts
from pairalign.io.cleaning import clean
from pairalign.io.diagnostics import Reporter
from pairalign.io.lines import Lines
from pairalign.io.records import Offsets, RecordGroup, make_group, offsets_of

_HEADER = rb"(?m)^>(.*)\n"
INDENTED_HEADER = rb"(?m)^(?:[ \t]|\xc2?\xa0)+>"
# People who copy a sequence out of a GenBank entry often take these two lines with it.
_GENBANK_FRAME = rb"(?m)^(?:ORIGIN|//)[ \t]*$"


def parse_fasta(runs: Iterable[Lines], reporter: Reporter) -> Iterator[RecordGroup]:
    """Yield the records of text that starts with a header."""
    open_header: list[bytes] = []
    open_letters = io.BytesIO()  # This grows in place, so a chromosome is held only once.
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
            yield make_group(complete, open_letters.getvalue(), ends)
        open_header = headers[-1:]
        open_letters = io.BytesIO()
        open_letters.write(view[offsets[-2] :])
    letters = open_letters.getvalue()
    yield make_group(open_header, letters, offsets_of([letters]))


def parse_bare(runs: Iterable[Lines], reporter: Reporter, name: str) -> Iterator[RecordGroup]:
    """Yield all of the text as one record called `name`."""
    collected = io.BytesIO()
    for lines in runs:
        if b"ORIGIN" in lines.text or b"//" in lines.text:
            lines = Lines(re.sub(_GENBANK_FRAME, b"", lines.text), lines.first)
        collected.write(clean(lines, reporter, bare=True))
    letters = collected.getvalue()
    yield RecordGroup([name], [b""], letters, offsets_of([letters]))


def _divide(lines: Lines, reporter: Reporter) -> tuple[list[bytes], bytes | memoryview, Offsets]:
    """The headers, the letters, and where those before, between and after the headers start."""
    if shortcuts.native and (divided := shortcuts.native.divide(lines.text)):
        headers, letters, offsets = divided
        return headers, letters, np.frombuffer(offsets, np.int64)
    text = lines.text
    if b" >" in text or b"\t>" in text or b"\xa0>" in text:
        text = re.sub(INDENTED_HEADER, b">", text)
    pieces = re.split(_HEADER, text)
    headers, bodies, number = pieces[1::2], [], lines.first
    for body in pieces[::2]:
        bodies.append(clean(Lines(body, number), reporter))
        number += body.count(b"\n") + 1
    return headers, b"".join(bodies), offsets_of(bodies)

"""Reading the rows of an alignment, whose gaps the sequence reader would remove."""

import contextlib
import re

from pairalign.cli import console
from pairalign.io import Record
from pairalign.io.chunks import open_chunks
from pairalign.io.cleaning import remove_layout
from pairalign.io.compression import unpack
from pairalign.io.detection import report_title
from pairalign.io.diagnostics import Reporter
from pairalign.io.fasta import INDENTED_HEADER
from pairalign.io.lines import Lines, decode, split_lines

_RECORD = re.compile(rb"(?m)^>[ \t]*(\S*).*\n((?:[^>\n].*\n|\n)*)")


def read_text(path: str) -> bytes:
    """All of a file, unpacked and with plain line ends. It must not be empty."""
    reporter = Reporter(console.file_name(path))
    with contextlib.closing(open_chunks(path)) as chunks:
        text = b"".join(lines.text for lines in split_lines(unpack(chunks, reporter), reporter))
    if not text.strip():
        raise console.no_sequences(path)
    return INDENTED_HEADER.sub(b">", text)


def parse_rows(text: bytes, path: str) -> list[Record]:
    """The records of aligned FASTA, with `-` for each gap. With no header, there are none."""
    reporter, rows = Reporter(console.file_name(path)), []
    if first := _RECORD.search(text):
        report_title(Lines(text[: first.start()], 1), reporter)
        line = 1 + text.count(b"\n", 0, first.start())
    for record in _RECORD.finditer(text):
        letters = remove_layout(Lines(record[2], line + 1), reporter)
        rows.append(Record(decode(record[1]), "", letters.decode().replace(".", "-"), None))
        line += record[0].count(b"\n")
    return rows


def read_rows(path: str) -> list[Record]:
    """The records of an aligned FASTA file."""
    rows = parse_rows(read_text(path), path)
    if not rows:
        raise ValueError(f"{console.file_name(path)}: expected aligned FASTA, with '>' headers")
    return rows

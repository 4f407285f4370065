"""Reading the rows of an alignment, whose gaps the sequence reader would remove."""

import contextlib
import re

from pairalign.io.byte_stream import open_chunks
from pairalign.io.cleaning import remove_layout
from pairalign.io.compression import unpack
from pairalign.io.detection import report_title
from pairalign.io.diagnostics import Reporter, file_name
from pairalign.io.fasta import INDENTED_HEADER
from pairalign.io.lines import Lines, decode, split_lines
from pairalign.io.records import Record
from pairalign.io.sequence_file import FilePath

_RECORD = rb"(?m)^>[ \t]*(\S*).*\n((?:[^>\n].*\n|\n)*)"


def read_text(path: str) -> bytes:
    """Read a whole file, decompressed and with line feeds as its line ends."""
    reporter = Reporter(file_name(path))
    with contextlib.closing(open_chunks(path)) as chunks:
        text = b"".join(lines.text for lines in split_lines(unpack(chunks, reporter), reporter))
    return re.sub(INDENTED_HEADER, b">", text)


def parse_rows(text: bytes, path: FilePath) -> list[Record]:
    """Parse aligned FASTA, with `-` for each gap. Text with no header gives no records."""
    reporter, rows = Reporter(file_name(path)), []
    if first := re.search(_RECORD, text):
        report_title(Lines(text[: first.start()], 1), reporter)
        line = 1 + text.count(b"\n", 0, first.start())
    for record in re.finditer(_RECORD, text):
        letters = remove_layout(Lines(record[2], line + 1), reporter)
        rows.append(Record(decode(record[1]), "", letters.decode().replace(".", "-"), None))
        line += record[0].count(b"\n")
    return rows

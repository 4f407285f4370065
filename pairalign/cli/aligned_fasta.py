"""Reading the rows of an alignment, whose gaps the sequence reader would remove."""

import contextlib
import re

from pairalign.cli import console
from pairalign.io import Record
from pairalign.io.chunks import open_chunks
from pairalign.io.compression import unpack
from pairalign.io.diagnostics import Reporter
from pairalign.io.letters import remove_layout
from pairalign.io.text import Lines, decode, split_lines

_RECORD = re.compile(rb"(?m)^>[ \t]*(\S*).*\n((?:[^>\n].*\n|\n)*)")


def read_rows(path: str) -> list[Record]:
    """The records of an aligned FASTA file, with `-` for each gap."""
    reporter = Reporter(console.file_name(path))
    with contextlib.closing(open_chunks(path)) as chunks:
        text = b"".join(lines.text for lines in split_lines(unpack(chunks, reporter), reporter))
    if not text.strip():
        raise console.no_sequences(path)
    if not text.lstrip(b"\n").startswith(b">"):
        raise reporter.error("line 1", "expected aligned FASTA, which starts with '>'")
    rows, line = [], 1 + text.count(b"\n", 0, text.index(b">"))
    for record in _RECORD.finditer(text):
        letters = remove_layout(Lines(record[2], line + 1), reporter)
        rows.append(Record(decode(record[1]), "", letters.decode().replace(".", "-"), None))
        line += record[0].count(b"\n")
    return rows

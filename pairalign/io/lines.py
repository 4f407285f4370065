"""Turn bytes in any usual encoding and line ending into whole lines that end in a line feed."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from pairalign.io.byte_stream import count_lines, peek
from pairalign.io.diagnostics import Reporter

_SNIFF_BYTES = 512
_WIDE_ENCODINGS = {
    "utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
    "utf-16": rb"\xff\xfe|\xfe\xff",
    "utf-16-le": rb"(?:[\t\n\r -~]\0){2}",
    "utf-16-be": rb"(?:\0[\t\n\r -~]){2}",
}
# Word's line and page breaks, and Unicode's line and paragraph separators.
_OTHER_LINE_END = rb"[\v\f]|\xe2\x80[\xa8\xa9]"
_UNSUPPORTED_FORMATS = {
    "a Word, Excel or zip file": rb"PK\x03\x04",
    "a Word or Excel file": rb"\xd0\xcf\x11\xe0",
    "a rich text (RTF) file": rb"\{\\rtf",
    "a PDF file": rb"%PDF-",
    "an HTML or XML page": rb"(?i)\s*<(?:!doctype|html|\?xml)",
    "a Parquet or Arrow table": rb"PAR1\x15|ARROW1\0",
    "an HDF5 or POD5 file": rb"\x89HDF|\x8bPOD",
    "an SCF, ZTR or SFF trace": rb"\.scf|\xaeZTR|\.sff",
    "a 2bit file": rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43",
    "a CRAM file": rb"CRAM[\x01-\x04]",
    "a VCF file": rb"##fileformat=VCF",
    "a NEXUS alignment": rb"(?i)#NEXUS",
    "a BAM file": rb"BAM\x01",
    "a SAM file": rb"@(?:HD\tVN|SQ\tSN):",
    "a Clustal alignment": rb"CLUSTAL ",
    "a Stockholm alignment": rb"# STOCKHOLM",
    "a PHYLIP alignment": rb"[ \t]*[1-9]\d*[ \t]+\d+[ \t]*[\r\n]+[ \t]*[^\s>@;]",
    "a PIR file": rb">(?:P1|F1|DL|DC|RL|RC|N1|N3|XX);\S+[ \t]*[\r\n]+[^\r\n]*[a-z]{2} [a-z]",
    "a tar archive": rb"(?s).{257}ustar[\0 ][0 ]",
}


class Lines(NamedTuple):
    """A run of whole lines, in UTF-8 or Windows-1252, and the line number of the first."""

    text: bytes
    first: int

    def number_at(self, position: int) -> int:
        """Return the number of the line that holds this byte."""
        return self.first + self.text.count(b"\n", 0, position)


def split_lines(chunks: Iterator[bytes], reporter: Reporter) -> Iterator[Lines]:
    """Yield the text in runs of whole lines, and refuse what is not a text file."""
    head, chunks = peek(chunks, _SNIFF_BYTES)
    for encoding, mark in _WIDE_ENCODINGS.items():
        if re.match(mark, head):
            head, chunks = peek(_to_utf8(chunks, encoding, reporter), _SNIFF_BYTES)
            break
    _refuse_unsupported(head.removeprefix(codecs.BOM_UTF8), reporter)

    number = 1
    for text in _whole_lines(_to_line_feeds(chunks)):
        if b"\xef" in text:  # Each part of files joined with cat may start with a byte order mark.
            text = re.sub(rb"(?m)^(?:\xef\xbb\xbf)+", b"", text)
        if b"\v" in text or b"\f" in text or b"\xe2" in text:
            text = re.sub(_OTHER_LINE_END, b"\n", text)
        lines = Lines(text, number)
        if b"\0" in text:
            place = f"line {lines.number_at(text.index(0))}"
            raise reporter.error(place, "a zero byte: the file is binary or damaged")
        number += count_lines(text)
        yield lines


def decode(text: bytes) -> str:
    """Decode as UTF-8 if that is valid, and otherwise as Windows-1252."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "backslashreplace")


def decode_headers(headers: list[bytes]) -> list[str]:
    """Decode each header on its own, as one file may mix encodings."""
    try:
        return list(map(bytes.decode, headers))
    except UnicodeDecodeError:
        return list(map(decode, headers))


def _refuse_unsupported(head: bytes, reporter: Reporter) -> None:
    # Compiling the patterns is slow, and only PIR's (">P1;") could match what starts like FASTA.
    if head.startswith(b">") and head[3:4] != b";":
        return
    for name, signature in _UNSUPPORTED_FORMATS.items():
        if re.match(signature, head):
            cause = f"this is {name}; save the sequences as plain-text FASTA, FASTQ or CSV"
            raise reporter.error("line 1", cause)


def _to_utf8(chunks: Iterator[bytes], encoding: str, reporter: Reporter) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks:
            text = decoder.decode(chunk).encode()
            line += count_lines(text)
            yield text
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(error.encoding, "replace").count("\n")
        cause = f"invalid {encoding.upper()} text ({error.reason})"
        raise reporter.error(f"line {line}", cause) from error


def _to_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in filter(None, chunks):
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    unfinished = io.BytesIO()
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        if end:
            unfinished.write(memoryview(chunk)[:end])
            yield unfinished.getvalue()
            unfinished = io.BytesIO()
        unfinished.write(chunk[end:])
    if unfinished.tell():
        unfinished.write(b"\n")
        yield unfinished.getvalue()

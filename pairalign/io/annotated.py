"""GenBank, EMBL and Swiss-Prot entries, parsed by Biopython."""

import io
import warnings
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import IO, Any

from pairalign.io.cleaning import clean
from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.lines import Lines, decode
from pairalign.io.records import RecordGroup, joined_offsets

_BIOPYTHON_NAMES = {
    "GenBank": "genbank",
    "EMBL": "embl",
    "Swiss-Prot": "swiss",
    "ABI": "abi",
    "SnapGene": "snapgene",
}


def parse_annotated(
    runs: Iterable[Lines], reporter: Reporter, kind: str, dot_as_stop: bool
) -> Iterator[RecordGroup]:
    """Yield the entries of a "GenBank", "EMBL" or "Swiss-Prot" file."""
    # Entries are split here, because Biopython silently skips stray text and a missing "//".
    keyword = b"LOCUS " if kind == "GenBank" else b"ID   "
    entry: list[str] = []
    start = 0
    for lines in runs:
        for number, line in enumerate(lines.text.split(b"\n"), lines.first):
            # A bare "FT" is a blank line in a qualifier, on which Biopython fails.
            if line.strip() in (b"", b"FT") or line.startswith(b";"):
                continue
            if line.startswith(keyword):
                if entry:
                    raise reporter.error(f"line {start}", f"the {kind} entry has no closing '//'")
                start = number
            elif not entry:
                cause = f"expected the start of a {kind} entry, found {quote(decode(line))}"
                raise reporter.error(f"line {number}", cause)
            entry.append(decode(line).rstrip() + "\n")
            if line.rstrip() == b"//":
                yield _parse_entry("".join(entry), start, reporter, kind, dot_as_stop)
                entry = []
    if entry:
        raise reporter.error(f"line {start}", f"the {kind} entry is cut short: it has no '//'")


def _parse_entry(
    entry: str, start: int, reporter: Reporter, kind: str, dot_as_stop: bool
) -> RecordGroup:
    record, sequence = read_with_biopython(io.StringIO(entry), f"line {start}", reporter, kind)
    letters = clean(Lines(sequence, start), reporter, dot_as_stop)
    header = f"{record.id} {record.description}".replace("\n", " ").encode()
    return RecordGroup([record.id], [header], letters, joined_offsets([letters]))


def read_with_biopython(
    entry: IO[Any], place: str, reporter: Reporter, kind: str
) -> tuple[Any, bytes]:
    """Parse one entry with Biopython, and return its record and its letters."""
    try:
        seqio = import_module("Bio.SeqIO")
    except ImportError as error:
        cause = f"{kind} files need Biopython: pip install biopython"
        raise reporter.error(place, cause) from error
    try:
        with warnings.catch_warnings(record=True, action="always") as complaints:
            record = seqio.read(entry, _BIOPYTHON_NAMES[kind])
        sequence = bytes(record.seq) if record.seq.defined else None
    except Exception as error:  # Biopython's parsers fail in many ways, assertions included.
        cause = f"cannot read the {kind} entry: {quote(str(error) or type(error).__name__)}"
        raise reporter.error(place, cause) from error
    if sequence is None:
        raise reporter.error(place, f"the {kind} entry {quote(record.id)} holds no sequence")
    for complaint in complaints:
        reporter.warn("entry", place, f"Biopython reports {quote(str(complaint.message))}")
    return record, sequence

"""Choose a parser from the first lines of a file."""

import re
from collections.abc import Iterator
from itertools import chain

from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.fasta import parse_bare, parse_fasta
from pairalign.io.fastq import parse_fastq
from pairalign.io.lines import Lines, decode
from pairalign.io.records import RecordGroup

# A file with no header in this many bytes after its opening comments is a bare sequence.
_TITLE_LIMIT = 1 << 16

_CONTENT = re.compile(rb"(?m)^(?:[ \t]|\xc2?\xa0)*+[^;\n].*")
_FIRST_HEADER = re.compile(
    rb"(?m)^(?:(?:[ \t]|\xc2?\xa0)*+(?:(?P<fasta>>)|(?P<fastq>@))"
    rb"|(?P<genbank>LOCUS  )|(?P<swiss>ID   .* AA\. *$)|(?P<embl>ID   .*;))"
)
_ANNOTATED = {"genbank": "GenBank", "embl": "EMBL", "swiss": "Swiss-Prot"}
_SEQUENCE_LINE = re.compile(rb"(?m)^(?:[A-Za-z]{30,}|[ACGTUNacgtun]{8,})\*?[ \t]*$")


def parse(runs: Iterator[Lines], reporter: Reporter, bare_name: str) -> Iterator[RecordGroup]:
    """Yield the records of a file in any of the formats."""
    head = _read_head(runs)
    if head is None:
        return
    header = _FIRST_HEADER.search(head.text)
    if header is None or header.start() >= _TITLE_LIMIT:
        yield from parse_bare(chain([head], runs), reporter, bare_name)
        return
    start = header.start()
    report_title(Lines(head.text[:start], head.first), reporter)
    runs = chain([Lines(head.text[start:], head.number_at(start))], runs)
    if header.lastgroup == "fasta":
        yield from parse_fasta(runs, reporter)
    elif header.lastgroup == "fastq":
        yield from parse_fastq(runs, reporter)
    else:
        from pairalign.io.annotated import parse_annotated

        yield from parse_annotated(runs, reporter, _ANNOTATED[str(header.lastgroup)])


def _read_head(runs: Iterator[Lines]) -> Lines | None:
    """Skip blank lines and comments, then read until the format can be told."""
    for lines in runs:
        if content := _CONTENT.search(lines.text):
            break
    else:
        return None
    text = latest = lines.text[content.start() :]
    while len(text) < _TITLE_LIMIT and not _FIRST_HEADER.search(latest):
        following = next(runs, None)
        if following is None:
            break
        latest = following.text
        text += latest
    return Lines(text, lines.number_at(content.start()))


def report_title(title: Lines, reporter: Reporter) -> None:
    """Warn of what stands above the first header, and refuse it if it is a sequence."""
    if sequence := _SEQUENCE_LINE.search(title.text):
        cause = "a sequence comes before the first header; give it a header of its own"
        raise reporter.error(f"line {title.number_at(sequence.start())}", cause)
    if skipped := _CONTENT.findall(title.text):
        amount = "1 line" if len(skipped) == 1 else f"{len(skipped)} lines"
        cause = f"skipped {amount} above the first header: {quote(decode(skipped[0]))}"
        reporter.warn("title", f"line {title.first}", cause)

"""Choose a parser from the first lines of a file."""

import re
from collections.abc import Iterator
from itertools import chain

from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.fasta import parse_fasta
from pairalign.io.fastq import parse_fastq
from pairalign.io.lines import Lines, decode
from pairalign.io.records import RecordGroup
from pairalign.io.sequence_file import Hints

# A file with no header in this many bytes after its opening comments is a table or a bare sequence.
_MAX_TITLE_BYTES = 1 << 16
_MAX_COMMENT_BYTES = 1 << 20  # Opening comments beyond this are dropped from memory.
_MIN_SAMPLED_LINES = 3  # The format is judged on this many lines, however long.

_CONTENT = re.compile(rb"(?m)^(?:[ \t]|\xc2?\xa0)*+[^;\n].*")
_FIRST_HEADER = re.compile(
    rb"(?m)^(?:(?:[ \t]|\xc2?\xa0)*+(?:(?P<fasta>>)|(?P<fastq>@))"
    rb"|(?P<genbank>LOCUS  )|(?P<swiss>ID   [^\s;]+ +[A-Za-z]+;(?: +PRT;)? +\d+ AA\. *$)"
    rb"|(?P<embl>ID   .*;))"
)
_ROW_WITH_EMPTY_START = rb"(?m)^;.*;[A-Za-z]{8,}(?:;|$)"
_ANNOTATED = {"genbank": "GenBank", "embl": "EMBL", "swiss": "Swiss-Prot"}
_SEQUENCE_LINE = re.compile(rb"(?m)^(?:[A-Za-z]{30,}|[ACGTUNacgtun]{8,})\*?[ \t]*$")


def parse(
    runs: Iterator[Lines], reporter: Reporter, bare_name: str, hints: Hints
) -> Iterator[RecordGroup]:
    """Detect which of the text formats a file is in, and return an iterator of its records."""
    head, content = _read_head(runs)
    header = _FIRST_HEADER.search(head.text, content)
    if header is None or header.start() - content >= _MAX_TITLE_BYTES:
        return _parse_headless(head, content, runs, reporter, bare_name, hints)
    start = header.start()
    if start > content:
        from pairalign.io.delimiters import is_table_above

        title = Lines(head.text[content:start], head.number_at(content))
        if is_table_above(title):
            return _parse_headless(head, content, runs, reporter, bare_name, hints)
        report_title(title, reporter)
    runs = chain([Lines(head.text[start:], head.number_at(start))], runs)
    if header.lastgroup == "fasta":
        return parse_fasta(runs, reporter, hints.dot_as_stop)
    if header.lastgroup == "fastq":
        return parse_fastq(runs, reporter, hints.dot_as_stop)
    from pairalign.io.annotated import parse_annotated

    return parse_annotated(runs, reporter, _ANNOTATED[str(header.lastgroup)], hints.dot_as_stop)


def _parse_headless(
    head: Lines, content: int, runs: Iterator[Lines], reporter: Reporter, name: str, hints: Hints
) -> Iterator[RecordGroup]:
    from pairalign.io.bare import parse_bare
    from pairalign.io.delimiters import find_table
    from pairalign.io.table import parse_table

    # The sample is cut at a fixed size, so that the result does not depend on how the file's chunks
    # arrive.
    end = head.text.find(b"\n", content + _MAX_TITLE_BYTES - 1) + 1 or len(head.text)
    for _ in range(_MIN_SAMPLED_LINES - head.text.count(b"\n", 0, end)):
        end = head.text.find(b"\n", end) + 1 or end
    sample = Lines(head.text[:end], head.first)
    rest = chain([Lines(head.text[end:], head.number_at(end))], runs)
    if table := find_table(sample, hints.sequence_column):
        yield from parse_table(table, sample.first, chain([sample], rest), reporter, hints)
    elif content < len(head.text):
        yield from parse_bare(sample, rest, reporter, name, hints.dot_as_stop)


def _read_head(runs: Iterator[Lines]) -> tuple[Lines, int]:
    """Read enough lines to detect the format. Also return the offset after the opening comments.

    The comments are kept, because a row of a table may start with a semicolon too.
    """
    text, first, content = b"", 1, None
    for lines in runs:
        if content is None and (found := _CONTENT.search(lines.text)):
            content = len(text) + found.start()
        text += lines.text
        if content is None:
            if len(text) > _MAX_COMMENT_BYTES:
                if re.search(_ROW_WITH_EMPTY_START, text):
                    break
                text, first = b"", first + text.count(b"\n")
        elif _FIRST_HEADER.search(lines.text) or (
            len(text) - content >= _MAX_TITLE_BYTES and text.count(b"\n") >= _MIN_SAMPLED_LINES
        ):
            break
    return Lines(text, first), len(text) if content is None else content


def report_title(title: Lines, reporter: Reporter) -> None:
    """Warn about text above the first header, or raise an error if that text is a sequence."""
    if sequence := _SEQUENCE_LINE.search(title.text):
        cause = "a sequence comes before the first header; give it a header of its own"
        raise reporter.error(f"line {title.number_at(sequence.start())}", cause)
    if skipped := _CONTENT.findall(title.text):
        amount = "1 line" if len(skipped) == 1 else f"{len(skipped)} lines"
        cause = f"skipped {amount} above the first header: {quote(decode(skipped[0]))}"
        reporter.warn("title", f"line {title.first}", cause)

"""A bare sequence: letters with no header."""

import io
import re
from collections.abc import Iterator
from itertools import chain

from pairalign.io import resemblance
from pairalign.io.cleaning import clean, without_end_marks
from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.lines import Lines, decode
from pairalign.io.records import RecordGroup, joined_offsets

# People who copy a sequence out of a GenBank entry often take these two lines with it.
_GENBANK_FRAME = rb"(?m)^(?:ORIGIN|//)[ \t]*$"
_SEVERAL_SEQUENCES_WARNING = (
    "these lines do not look like one wrapped sequence, but were joined into one; if each is a "
    "sequence, pass --sequence-column 1 or pa.SequenceFile(path, sequence_column=1), and if one "
    "is a title, start it with '>'"
)


def sequence_lines(head: Lines) -> dict[int, str]:
    """The lines keyed by line number, without blank lines, comments, ORIGIN and "//"."""
    lines = re.sub(_GENBANK_FRAME, b"", head.text).split(b"\n")
    numbered = enumerate((decode(line).strip() for line in lines), head.first)
    return {number: line for number, line in numbered if line and not line.startswith(";")}


def parse_bare(
    head: Lines, rest: Iterator[Lines], reporter: Reporter, name: str, dot_as_stop: bool
) -> Iterator[RecordGroup]:
    """Yield all of the text as one record called `name`.

    `head` holds the first lines, which are checked for a title and for signs of several sequences.
    """
    sampled = sequence_lines(head)
    if title := _title_line(sampled):
        cause = (
            f"skipped {quote(sampled.pop(title))} as a title; start it with '>' to name a record"
        )
        reporter.warn("title", f"line {title}", cause)
        head = Lines(head.text.split(b"\n", title - head.first + 1)[-1], title + 1)
    collected = io.BytesIO()
    for lines in chain([head], rest):
        if b"ORIGIN" in lines.text or b"//" in lines.text:
            lines = Lines(re.sub(_GENBANK_FRAME, b"", lines.text), lines.first)
        collected.write(clean(lines, reporter, dot_as_stop, bare=True))
    if doubt := _reason_to_doubt(sampled):
        reporter.warn("joined", f"line {doubt[0]}", doubt[1])
    letters = collected.getvalue()
    yield RecordGroup([name], [b""], letters, joined_offsets([letters]))


def _title_line(lines: dict[int, str]) -> int | None:
    """The line number of a title above the sequence, or None if there is no title."""
    if len(lines) < 2:
        return None
    (number, first), (_, second), *_ = lines.items()
    below = resemblance.letters_of(re.sub(r"^\d+\s|\s\d+$", "", second[:1000]))
    if resemblance.holds_sequence(first) or not resemblance.is_likely_sequence(below):
        return None
    letters = re.sub(r"[^A-Za-z]", "", first)
    if re.search(r"[A-Za-z]\d|_", first):
        is_title = True
    elif resemblance.are_bases(below):
        is_title = not resemblance.are_bases(letters) or resemblance.is_sequence_heading(first)
    else:
        is_title = below.isupper() != letters.isupper()
    return number if is_title and letters else None


def _reason_to_doubt(lines: dict[int, str]) -> tuple[int, str] | None:
    """A line number and a warning, if the text may be more than a single sequence."""
    if not lines or resemblance.is_numbered("\n".join(lines.values())):
        return None
    unmarked = {number: without_end_marks(line) for number, line in lines.items()}
    words = {number: re.findall(r"[A-Za-z.-]+", line) for number, line in unmarked.items()}
    joined = ["".join(blocks) for blocks in words.values() if blocks]
    starts = sum(line != unmarked[n] and line.startswith("5") for n, line in lines.items())
    if starts > 1 or not resemblance.is_wrapped(joined):
        return min(lines), _SEVERAL_SEQUENCES_WARNING
    for number, blocks in words.items():
        if len(blocks) < 2 or all(map(resemblance.are_bases, blocks)):
            continue
        is_one_case = len({block.islower() for block in blocks}) == 1
        if not resemblance.are_even(blocks) or (len(blocks[0]) > 10 and not is_one_case):
            cause = f"the words of {quote(lines[number])} were all read as letters of the sequence"
            return number, f"{cause}; put a name on a line of its own, after '>'"
    return None

"""Reduce the lines of a sequence to its letters."""

import re
from itertools import pairwise

import numpy as np

from pairalign.io.byte_stream import CHUNK_BYTES
from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.lines import Lines, decode
from pairalign.io.records import RecordGroup

GAPS = b"-."

_GAP_WARNING = "removed the gap characters '-' and '.' from this and any later sequence"
_STOP_HINT = (
    "; if '.' is a stop, pass --dot-as-stop or pa.SequenceFile(path, dot_as_stop=True) to read "
    "it as '*'"
)
_LETTERS_AND_STAR = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz*"
_LAYOUT = b" \t\n0123456789"
# Clean files need none of these patterns, so they are compiled at first use and not at start-up.
_COMMENT = rb"(?m)^[ \t]*;.*"
_WIDE_SPACE = "[\xa0\u2000-\u200b\u202f\u205f\u2060\u3000]"
_INVALID_IN_SEQUENCE = rb"(?m)[^\t\n -~]|>|^#|[A-Za-z][0-9]+[A-Za-z]"
_NUMBER_AFTER_LETTER = rb"[A-Za-z][0-9]"
# Word processors turn the prime into a curly quote, and the hyphen into a dash.
_PRIME, _DASH = "['`\xb4\u2018\u2019\u2032\u02b9]", "[-\u2010-\u2015\u2212]"
_END_MARK = rf"(?m)^[ \t]*5{_PRIME}[ \t]*{_DASH}?|{_DASH}?[ \t]?3{_PRIME}[ \t]*$"
_THREE_PRIME_FIRST = rf"(?m)^[ \t]*3{_PRIME}.*[A-Za-z]"
_INVALID_IN_BARE_SEQUENCE = rb"[^A-Za-z*.\-0-9 \t\n]"


def is_plain(letters: bytes) -> bool:
    """Whether there are only letters and `*`, so that there is nothing to clean."""
    codes = np.frombuffer(letters, np.uint8)
    for start in range(0, len(codes), CHUNK_BYTES):
        window = codes[start : start + CHUNK_BYTES]
        ranks = window | 0x20  # This bit makes a letter lower case.
        ranks -= ord("a")  # Bytes below "a" wrap around, so only letters rank below 26.
        if ranks.max() >= 26 and (window[ranks >= 26] != ord("*")).any():
            return False
    return True


def clean(lines: Lines, reporter: Reporter, dot_as_stop: bool, *, bare: bool = False) -> bytes:
    """Return the letters, without layout and gaps. A `bare` sequence may hold no punctuation."""
    letters = remove_layout(lines, reporter, bare=bare)
    if dot_as_stop:
        letters = letters.replace(b".", b"*")
    ungapped = letters.replace(b"-", b"").replace(b".", b"")
    if len(ungapped) < len(letters):
        text = re.sub(_COMMENT, b"", lines.text) if b";" in lines.text else lines.text
        position = min(found for gap in GAPS if gap in letters and (found := text.find(gap)) >= 0)
        warn_of_gaps(letters, Lines(text, lines.first).number_at(position), reporter)
    return ungapped


def warn_of_gaps(letters: bytes, line: int, reporter: Reporter) -> None:
    """Warn that gaps were removed, with a hint if a "." could be a protein's stop."""
    if b"." in letters and _has_amino_acids(letters):
        reporter.warn("stops", f"line {line}", _GAP_WARNING + _STOP_HINT, covers="gaps")
    else:
        reporter.warn("gaps", f"line {line}", _GAP_WARNING)


def without_end_marks(text: str) -> str:
    """The text without the 5'- and -3' that an oligonucleotide is often written between."""
    return re.sub(_END_MARK, "", text) if "5" in text or "3" in text else text


def with_plain_spaces(text: str) -> str:
    """The text with an ordinary space in place of each non-breaking or wide space."""
    return re.sub(_WIDE_SPACE, " ", text)


def remove_layout(lines: Lines, reporter: Reporter, *, bare: bool = False) -> bytes:
    """Remove comments, white space and position numbers, and refuse what cannot be a letter."""
    text = lines.text
    if not text.translate(None, _LETTERS_AND_STAR + GAPS + b" \t\n"):
        return text.translate(None, _LAYOUT)
    if not text.isascii() or b"'" in text or b"`" in text:
        typed = with_plain_spaces("\n".join(map(decode, text.split(b"\n"))))
        if backwards := re.search(_THREE_PRIME_FIRST, typed):
            line = lines.first + typed.count("\n", 0, backwards.start())
            raise reporter.error(f"line {line}", "this is written from 3' to 5'; reverse it")
        text = without_end_marks(typed).encode()
    text = re.sub(_COMMENT, b"", text)
    lines = Lines(text, lines.first)
    if fault := re.search(_INVALID_IN_SEQUENCE, text) or (
        re.search(_INVALID_IN_BARE_SEQUENCE, text) if bare else None
    ):
        cause = _describe_fault(text, fault)
        if bare:
            cause = f"not FASTA, FASTQ, a table or a bare sequence: {cause}"
        raise reporter.error(f"line {lines.number_at(fault.start())}", cause)
    if number := re.search(_NUMBER_AFTER_LETTER, text):
        cause = "removed digits that follow a letter, taking them for a position number"
        reporter.warn("digits", f"line {lines.number_at(number.start())}", cause)
    return text.translate(None, _LAYOUT)


def remove_final_stars(group: RecordGroup, keep_stop: bool) -> RecordGroup:
    """Remove each record's final `*` and its quality. `keep_stop` keeps it after a protein."""
    if b"*" not in group.letters:
        return group
    codes = np.frombuffer(group.letters, np.uint8)
    ends = group.offsets[1:]
    starred = (ends > group.offsets[:-1]) & (codes[ends - 1] == ord("*"))
    if keep_stop:
        for index in np.flatnonzero(starred).tolist():
            before = group.letters[group.offsets[index] : ends[index] - 1]
            starred[index] = not _has_amino_acids(before)
    view = memoryview(group.letters)
    stars = [-1, *(ends[starred] - 1).tolist(), len(view)]
    letters = b"".join([view[star + 1 : following] for star, following in pairwise(stars)])
    offsets = group.offsets.copy()
    offsets[1:] -= np.cumsum(starred)
    qualities = group.qualities and [
        quality[:-1] if star else quality
        for quality, star in zip(group.qualities, starred, strict=True)
    ]
    return group._replace(letters=letters, offsets=offsets, qualities=qualities)


def _has_amino_acids(letters: bytes) -> bool:
    return bool(letters.upper().translate(None, b"ACGTUN" + GAPS))


def _describe_fault(text: bytes, fault: re.Match[bytes]) -> str:
    if fault[0] == b">":
        return "'>' inside a sequence; is a line break or an earlier header missing?"
    if fault[0] == b"#":
        return "'#' inside a sequence; a comment line starts with ';'"
    if len(fault[0]) > 1:
        return f"digits between letters in {quote(fault[0].decode())}"
    char = text[fault.start() : fault.start() + 4].decode(errors="ignore")[0]
    return f"{quote(char)} (U+{ord(char):04X}) cannot be part of a sequence"

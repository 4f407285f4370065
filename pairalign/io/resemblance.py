"""Telling sequences from names and notes, in text that has no headers.

Nearly any word can be spelled with amino acids, so the length and the letter case count too.
"""

import re

from pairalign.io.cleaning import without_end_marks

# The words that a column of sequences is usually headed with.
_SEQUENCE_WORDS = (
    r"seq|sequences?|sequenz|s[eé]quence|secuencia|sequenza|primers?|oligos?|probes?|peptides?"
    r"|proteins?|[cgm]?[dr]na|nt|aa|bases|residues|reads?|tag|barcodes?|epitopes?|cdr3|query|target"
)
_SEQUENCE_HEADING = re.compile(rf"(?:(?:{_SEQUENCE_WORDS}) ?)+")
_NOT_BASES = re.compile(r"[^ACGTUNRYSWKMBDHVIX]")
_RARE_AMINO_ACIDS = re.compile(r"[BJOUZ]")
_LONG_RUN = re.compile(r"[ACGTUacgtu]{10}|[A-Z]{20}")
_WRAPPING_WIDTHS = frozenset({50, 60, 64, 70, 72, 75, 76, 80, 100, 120})
_GENBANK_BLOCK_LETTERS = 10  # between two spaces


def words_of(heading: str) -> str:
    """A heading's words in lower case, so that "Sequence (5'-3')" is "sequence"."""
    heading = re.sub(r"\(.*?\)|\[.*?\]|5\W*(?:to)?\W*3\W*", " ", heading)
    heading = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", heading.lower()))


def is_sequence_heading(text: str) -> bool:
    """Whether this is a heading such as "Sequence" or "PEPTIDE"."""
    return len(text) < 40 and bool(_SEQUENCE_HEADING.fullmatch(words_of(text)))


def letters_of(text: str) -> str:
    """The letters of a text that could be a sequence, or "" for any other text."""
    letters = re.sub(r"[\s*.-]", "", without_end_marks(text))
    return letters if letters.isascii() and letters.isalpha() else ""


def are_bases(letters: str) -> bool:
    """Whether the letters are nucleotides, of which a minority may be degenerate."""
    upper = letters.upper()
    return not _NOT_BASES.search(upper) and 2 * sum(map(upper.count, "ACGTUN")) > len(upper)


def is_likely_sequence(text: str) -> bool:
    """Whether the text looks like a sequence, and not like a name or a note."""
    letters = letters_of(text)
    if len(letters) < 6 or is_sequence_heading(text):
        return False
    if are_bases(letters) and (len(letters) >= 10 or not letters.upper().strip("ACGTUN")):
        return True
    if not are_even(text.split()):
        return False
    if 20 * len(_RARE_AMINO_ACIDS.findall(letters.upper())) > len(letters):
        return False
    return len(letters) >= (8 if letters.isupper() else 15 if letters.islower() else 30)


def holds_sequence(text: str) -> bool:
    """Whether the text contains a sequence, even among other characters."""
    return is_likely_sequence(text) or bool(_LONG_RUN.search(text))


def are_even(blocks: list[str]) -> bool:
    """Whether the blocks are equally long, except that the last may be shorter."""
    return all(len(block) == len(blocks[0]) for block in blocks[:-1]) and (
        not blocks or len(blocks[-1]) <= len(blocks[0])
    )


def is_numbered(text: str) -> bool:
    """Whether the text is a sequence with position numbers, as in GenBank or EMBL."""
    for line in filter(str.strip, text.splitlines()):
        blocks = [word for word in line.split() if not word.isdigit()]
        if not (blocks and are_even(blocks)):
            return False
    letters, rising, falling = 0, [], []
    for word in text.split():
        if word.isascii() and word.isdigit() and len(word) < 19:
            rising.append(int(word) - letters)
            falling.append(int(word) + letters)
        elif re.fullmatch(r"[A-Za-z*.-]+", word):
            letters += len(word)
        else:
            return False
    if len(rising) < 2:
        return rising in ([0], [1])
    # Positions may count up or down. A number before a block is 1 more than one after the previous
    # block, so the implied origins may differ by 1.
    return any(max(origins) - min(origins) <= 1 for origins in (rising, falling))


def is_in_blocks(text: str) -> bool:
    """Whether the text is one sequence in blocks of three or ten letters."""
    blocks = text.split()
    is_one_case = text.isupper() or text.islower()
    is_letters = is_one_case and all(map(str.isalpha, blocks))
    return is_letters and len(blocks[0]) in (3, _GENBANK_BLOCK_LETTERS) and are_even(blocks)


def is_wrapped(lines: list[str]) -> bool:
    """Whether these lines of letters look like one sequence, and not like one on each line."""
    if len(lines) < 2 or not are_even(lines):
        return len(lines) < 2
    width = len(lines[0])
    ends_early = len(lines[-1]) < width
    return width in _WRAPPING_WIDTHS or (
        ends_early and (len(lines) > 3 or width == _GENBANK_BLOCK_LETTERS)
    )

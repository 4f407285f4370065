"""The formats that show both gapped rows: EMBOSS's srspair, and FASTA."""

import itertools
import operator
from collections.abc import Iterable, Iterator

import numpy as np

from pairalign.aligner import Aligner, solver_of
from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit, crosses_origin, reversed_length
from pairalign.output.names import Speller, emboss_word, word
from pairalign.output.overhangs import rows_with_overhangs
from pairalign.text import shortcuts
from pairalign.text.drawing import first_and_last
from pairalign.text.marks import match_line
from pairalign.text.rows import Rows
from pairalign.text.terminal import printable

_PAIR_WIDTH = 50
_FASTA_WIDTH = 60
_RULE = "#" + "=" * 39 + "\n"
_BANNER = "#" * 40 + "\n"

# A row, its start, the operation of its gaps, and on the minus strand its sequence's length.
_Side = tuple[str, int, str, int | None]


def srspair(hits: Iterable[Hit]) -> Iterator[str]:
    """As needle and water write it."""
    yield f"{_BANNER}# Program: pairalign\n# Align_format: srspair\n{_BANNER}"
    spell, pieces = Speller("pair"), itertools.chain.from_iterable(map(split_at_origin, hits))
    for aligner, alike in itertools.groupby(pieces, operator.attrgetter("aligner")):
        scoring, similarity = _scoring_lines(aligner), _similarity(aligner)
        for hit in alike:
            names = spell(hit.query_id, emboss_word), spell(hit.target_id, emboss_word)
            rows = rows_with_overhangs(hit)
            length, matches = len(rows.operations), rows.operations.count("=")
            gaps = length - matches - rows.operations.count("X")
            yield (
                f"\n{_RULE}#\n# Aligned_sequences: 2\n# 1: {names[0]}\n# 2: {names[1]}\n"
                f"{scoring}#\n# Length: {length}\n"
                f"# Identity:  {_share(matches, length)}\n"
                f"# Similarity:{_share(hit.alignment.positives, length)}\n"
                f"# Gaps:      {_share(gaps, length)}\n"
                f"# Score: {hit.score}\n# \n#\n{_RULE}\n"
                f"{_pair_blocks(hit, names, rows, similarity)}"
            )
    yield "\n" + ("#" + "-" * 39 + "\n") * 2


def fasta(hits: Iterable[Hit]) -> Iterator[str]:
    """Two records for each hit. Their descriptions give the positions shown, counted from 1.

    Across a circle's origin the target's positions count on, and its description gives the length.
    """
    spell = Speller("fasta")
    for hit in hits:
        rows = rows_with_overhangs(hit)
        names = spell(hit.query_id, word), spell(hit.target_id, word)
        notes = "", f" circle_length={hit.target_length}" if crosses_origin(hit) else ""
        for name, note, side in zip(names, notes, _sides(hit, rows), strict=True):
            row, start, gap, minus_length = side
            end = start + len(row) - rows.operations.count(gap)
            first, last = first_and_last(start, end, minus_length)
            lines = [row[at : at + _FASTA_WIDTH] + "\n" for at in range(0, len(row), _FASTA_WIDTH)]
            yield f">{name} {first}-{last} score={hit.score}{note}\n{''.join(lines)}"


def scoring_name(aligner: Aligner) -> str:
    """The matrix, or the match and mismatch scores."""
    if aligner.matrix is None:
        return f"match {aligner.match}, mismatch {aligner.mismatch}"
    return printable(aligner.matrix.name or "custom")


def _share(count: int, length: int) -> str:
    return "%6d/%d (%4.1f%%)" % (count, length, 100 * count / length)  # noqa: UP031 (quicker)


def _scoring_lines(aligner: Aligner) -> str:
    matrix = f"# Matrix: {scoring_name(aligner)}"
    if aligner.gap_function is not None:
        from pairalign.model.gap_costs import gap_name

        # The cost shares this line, as readers reject a new key or a penalty that is no number.
        return f"{matrix}; gap cost {gap_name(aligner.gap_function)}\n"
    return f"{matrix}\n# Gap_penalty: {aligner.gap_open}\n# Extend_penalty: {aligner.gap_extend}\n"


def _sides(hit: Hit, rows: Rows) -> tuple[_Side, _Side]:
    query = _one_a_column(rows.query), rows.query_start, "D", reversed_length(hit)
    return query, (_one_a_column(rows.target), rows.target_start, "I", None)


def _one_a_column(row: str) -> str:
    """The row with "?" for each character of free text that would break these formats' lines."""
    if row.isprintable() and " " not in row and ">" not in row:
        return row
    return "".join(letter if letter.isprintable() and letter not in " >" else "?" for letter in row)


def _pair_blocks(hit: Hit, names: tuple[str, str], rows: Rows, similarity: bytes) -> str:
    digits = max(6, len(str(max(hit.query_length, hit.target_length))))
    # Readers expect the letters in column 22, after the name, the position and two spaces.
    width = 19 - digits
    query_name, target_name = names[0][:width].ljust(width), names[1][:width].ljust(width)
    if shortcuts.native and reversed_length(hit) is None:
        blocks: str | None = shortcuts.native.pair_blocks(
            query_name, target_name, *rows[:5], digits, similarity
        )
        if blocks:
            return blocks
    marks = match_line(rows)
    query, target = _sides(hit, rows)
    top = _pair_lines(query_name, query, rows.operations, digits)
    bottom = _pair_lines(target_name, target, rows.operations, digits)
    middle = [marks[at : at + _PAIR_WIDTH] for at in range(0, len(marks), _PAIR_WIDTH)]
    return "".join(map(f"{{}}\n{'':21}{{}}\n{{}}\n\n".format, top, middle, bottom))


def _pair_lines(name: str, side: _Side, operations: str, digits: int) -> list[str]:
    row, done, gap, minus_length = side
    lines = []
    for at in range(0, len(row), _PAIR_WIDTH):
        letters = row[at : at + _PAIR_WIDTH]
        before, done = done, done + len(letters) - operations.count(gap, at, at + _PAIR_WIDTH)
        first, last = first_and_last(before, done, minus_length)
        lines.append(f"{name} {str(first).rjust(digits)} {letters} {str(last).rjust(digits)}")
    return lines


def _similarity(aligner: Aligner) -> bytes:
    """For the compiled blocks: 1 for each query byte and target byte that score above zero."""
    scheme = solver_of(aligner).scheme
    codes = np.frombuffer(scheme.code_of, np.uint8)
    table = np.where(np.eye(256), scheme.match, scheme.mismatch)
    if scheme.rows:
        table[: len(scheme.rows), : len(scheme.rows)] = scheme.rows
    return (table > 0)[np.ix_(codes, codes)].tobytes()

from typing import Any

from numpy.typing import NDArray

from pairalign.arrays.spans import Spans

def columns(cigar: str) -> str: ...
def gapped_row(letters: str, operations: str, gap: int) -> str: ...
def marked_rows(
    cigar: str, query: bytes, target: bytes, marks: bytes, gap_marks: bytes
) -> tuple[str, str, str]: ...
def corners(cigar: str, i: int, j: int) -> tuple[list[int], list[int]]: ...
def pair_blocks(
    query_name: str,
    target_name: str,
    query: str,
    target: str,
    operations: str,
    query_done: int,
    target_done: int,
    digits: int,
    similarity: bytes,
) -> str | None:
    """The lines of EMBOSS's srspair."""

def join_rows(columns: list[Any], separator: bytes, separated: int, offsets: NDArray[Any]) -> bytes:
    """Only the first columns are `separated`. Also sets where each row starts and ends."""

def tally(cigars: Spans, counts: NDArray[Any]) -> None:
    """Adds to four rows of counts, those of a `Tally`."""

def differences(
    cigars: Spans,
    reads: Spans,
    references: Spans,
    stored: bytes,
    shown: bytes,
    edits: NDArray[Any],
    offsets: NDArray[Any],
) -> bytes:
    """The MD of each row, with its offsets, and its NM in `edits`."""

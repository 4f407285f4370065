"""Positions on strands, in frames and on circles. Each function takes numbers or arrays.

An alignment counts the letters that were aligned: those of a reverse complement, or the amino
acids of a frame. A hit counts the sequence as it was given. A frame is 1 to 3, or -1 to -3 on the
minus strand, and 0 for a sequence that is not translated. On a circle, a range starts in the first
lap, and its end counts on past the origin.
"""

from typing import Any, TypeAlias

from pairalign.arrays.elementwise import maximum, minimum, where

Range: TypeAlias = tuple[Any, Any]  # a start and an exclusive end

SIDES = "query", "target"


def other_side(side: str) -> str:
    """The target for the query, and the other way round."""
    return "target" if side == "query" else "query"


def range_in(item: Any, side: str) -> Range:
    """The range in the "query" or the "target" of an alignment, a region or a hit."""
    if side == "query":
        return item.query_start, item.query_end
    return item.target_start, item.target_end


def base_at(position: Any, frame: Any) -> Any:
    """Where a frame's amino acid starts along its strand. Without a frame, the position itself."""
    return where(frame == 0, position, abs(frame) - 1 + 3 * position)


def length_in_frame(length: Any, frame: Any) -> Any:
    """The amino acids in a frame of so many bases. Without a frame, the length itself."""
    return where(frame == 0, length, maximum(length - abs(frame) + 1, 0) // 3)


def range_as_given(aligned: Range, frame: Any, is_minus: Any, length: Any) -> Range:
    """An alignment's range, counted along the sequence as given, which has this length."""
    start, end = (base_at(position, frame) for position in aligned)
    size = end - start
    # An empty frame of a very short sequence may start past the sequence's end.
    start = where(size == 0, minimum(start, length), start)
    mirrored = length - start - size
    mirrored = where(mirrored < 0, mirrored % maximum(length, 1), mirrored)  # across the origin
    start = where(is_minus, mirrored, start)
    return start, start + size


def in_first_lap(base: Any, frame: Any, length: Any) -> tuple[Any, Any]:
    """The frame and the position in a circle's first lap, for a result of `base_at` in any lap.

    The frame changes from lap to lap unless the length divides by 3.
    """
    base = base % maximum(length, 1)
    sign = where(frame < 0, -1, minimum(frame, 1))
    return sign * (base % 3 + 1), where(frame == 0, base, base // 3)


def shared_letters(one: Range, other: Range) -> Any:
    """The length of two ranges' overlap, which is negative if they lie apart."""
    return minimum(one[1], other[1]) - maximum(one[0], other[0])


def overlap_by_half(one: Range, other: Range) -> Any:
    """Whether two ranges share at least half of the shorter one."""
    return 2 * shared_letters(one, other) >= minimum(one[1] - one[0], other[1] - other[0])

"""Where an alignment may start and end."""

from collections.abc import Iterable

# The same bits as in pairalign.h.
FREE_QUERY_START = 1
FREE_TARGET_START = 2
FREE_QUERY_END = 4
FREE_TARGET_END = 8
ANY_START = 16
ANY_END = 32

FREE_ENDS = {
    "query_start": FREE_QUERY_START,
    "query_end": FREE_QUERY_END,
    "target_start": FREE_TARGET_START,
    "target_end": FREE_TARGET_END,
}
MIRRORED_ENDS = {
    "query_start": "query_end",
    "query_end": "query_start",
    "target_start": "target_end",
    "target_end": "target_start",
}
GAP_SIDES = ("left", "right")
MODES = {
    "local": ANY_START | ANY_END,
    "global": 0,
    "semiglobal": sum(FREE_ENDS.values()),
    "infix": FREE_TARGET_START | FREE_TARGET_END,
    "extend": ANY_END,
}


def ends_of(mode: object, free_ends: Iterable[str] | None) -> int:
    """Check a mode and its `free_ends`, and return the bit flags of where it may start and end."""
    if not isinstance(mode, str):
        raise TypeError(f"mode must be one of {', '.join(MODES)}, not {type(mode).__name__}")
    if mode not in MODES:
        raise ValueError(f"unknown mode {mode!r}: use one of {', '.join(MODES)}")
    if free_ends is None:
        return MODES[mode]
    if mode != "semiglobal":
        raise ValueError(f"free_ends needs mode='semiglobal', not mode={mode!r}")
    if not isinstance(free_ends, Iterable):
        raise TypeError(f"free_ends must be a list of names, not {type(free_ends).__name__}")
    ends = 0
    for end in [free_ends] if isinstance(free_ends, str) else free_ends:
        if not isinstance(end, str) or end not in FREE_ENDS:
            raise ValueError(f"unknown end {end!r} in free_ends: use {', '.join(FREE_ENDS)}")
        ends |= FREE_ENDS[end]
    return ends

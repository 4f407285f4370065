"""An alignment's identity and coverage, as numbers and in words."""

from typing import Any

from pairalign.arrays.elementwise import maximum, minimum


def percent(share: float) -> str:
    """A percentage with one decimal. It is never rounded up to 100% or down to 0%."""
    return "<0.1%" if 0 < share < 0.0005 else f"{min(share, 0.999) if share < 1 else share:.1%}"


def out_of(count: int, total: int) -> str:
    """Such as "3/4 (75.0%)"."""
    return f"{count}/{total} ({percent(count / total if total else 0)})"


def identity(matches: Any, length: Any) -> Any:
    """Matches over alignment length, for numbers or arrays; 0.0 for an empty alignment."""
    return matches / maximum(length, 1)


def coverage(aligned: Any, length: Any) -> Any:
    """The aligned share of a sequence, for numbers or arrays.

    It is at most 1, though a long query may go round a circular target more than once.
    """
    return minimum(aligned, length) / maximum(length, 1)


def covers(of_query: float, of_target: float) -> str:
    """The line that goes with every identity."""
    return f"covers {percent(of_query)} of the query and {percent(of_target)} of the target"

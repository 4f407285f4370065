"""An alignment's figures in words."""


def percent(share: float) -> str:
    """With one decimal. Only the whole is 100.0%, and only nothing is 0.0%."""
    return "<0.1%" if 0 < share < 0.0005 else f"{min(share, 0.999) if share < 1 else share:.1%}"


def out_of(count: int, total: int) -> str:
    """Such as "3/4 (75.0%)"."""
    return f"{count}/{total} ({percent(count / total if total else 0)})"


def coverage(letters: int, length: int) -> float:
    """The aligned share of a sequence. A long query may go round a circle more than once."""
    return min(letters / length, 1.0) if length else 0.0


def covers(of_query: float, of_target: float) -> str:
    """The line that goes with every identity."""
    return f"covers {percent(of_query)} of the query and {percent(of_target)} of the target"

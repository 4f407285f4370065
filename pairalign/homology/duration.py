"""A rough estimate of how long a full scan takes, so that a long one is announced."""

from pairalign.homology.plan import Plan

# On one core. The figures only need to give the order of the time.
_CELLS_PER_SECOND = {"avx512": 6e10, "avx2": 4e10, "scalar": 5e8, "python": 2e6}
_CELLS_PER_SECOND_WITH_128_BITS = 2e10


def scan_seconds(plan: Plan, query_letters: float, target_letters: float, threads: int) -> float:
    """The time to score every query in every target."""
    speed = _CELLS_PER_SECOND.get(plan.aligner.backend, _CELLS_PER_SECOND_WITH_128_BITS)
    return plan.cells(query_letters, target_letters) / speed / threads


def in_words(seconds: float) -> str:
    """Such as "5 minutes"."""
    units = ("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1)
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), units[-1])
    return f"{seconds / size:.0f} {name}"


def slow_scan_notice(plan: Plan, seconds: float, is_lower_bound: bool) -> str:
    """Says how long the search takes, and what would make it faster."""
    advice = "method='blast' or --method blast is much faster, but may miss weak hits"
    if plan.molecule == "nucleotide" or plan.query_code or plan.target_code:
        advice = (
            "to screen for genes, an identity of 90% or more with a limit on the genes' coverage "
            "is exact and takes seconds (--min-identity, and --min-query-coverage or "
            f"--min-target-coverage); otherwise {advice}"
        )
    estimate = f"{'over' if is_lower_bound else 'about'} {in_words(seconds)}"
    return f"this exact search scans every pair in full, which will take {estimate}: {advice}"

"""A rough estimate of how long a search takes, so that a long one is announced."""

import numpy as np

from pairalign.homology.finders.shapes import LONGEST_WHOLE
from pairalign.homology.plan import Plan
from pairalign.sequences.batch import SequenceBatch

# On one core. The figures only need to give the order of the time.
_CELLS_PER_SECOND = {"avx512": 6e10, "avx2": 4e10, "scalar": 5e8, "python": 2e6}
_CELLS_PER_SECOND_WITH_128_BITS = 2e10
# The windows of a long sequence in a genome, with its repeats, cost about as much as a scan of this
# many times its length.
_SCANNED_LENGTHS_PER_LONG_PAIR = 60


def scan_seconds(plan: Plan, query_letters: float, target_letters: float, threads: int) -> float:
    """The time to score every query in every target."""
    speed = _CELLS_PER_SECOND.get(plan.aligner.backend, _CELLS_PER_SECOND_WITH_128_BITS)
    return plan.cells(query_letters, target_letters) / speed / threads


def long_pair_seconds(
    plan: Plan, queries: SequenceBatch, targets: SequenceBatch, threads: int
) -> float:
    """The time that the fast method takes for the pairs in which both sequences are long."""
    shorter, longer = sorted((queries, targets), key=lambda side: side.lengths.max(initial=0))
    lengths = shorter.lengths[shorter.lengths > LONGEST_WHOLE].astype(np.float64)
    windows = np.minimum(_SCANNED_LENGTHS_PER_LONG_PAIR * lengths, longer.residues)
    return scan_seconds(plan, float(lengths @ windows), 1, threads)


def in_words(seconds: float) -> str:
    """Such as "5 minutes"."""
    units = ("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1)
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), units[-1])
    return f"{seconds / size:.0f} {name}"


def slow_search_notice(
    plan: Plan, seconds: float, *, is_lower_bound: bool, are_both_long: bool
) -> str:
    """Says how long the search takes, and what would make it faster."""
    estimate = f"{'over' if is_lower_bound else 'about'} {in_words(seconds)}"
    if plan.method == "fast":
        return (
            f"both sides have long sequences, which the fast method will take {estimate} to align "
            "exactly: method='blast' or --method blast is much faster for those"
        )
    method = "blast" if are_both_long else "fast"
    advice = f"method='{method}' or --method {method} is much faster, but may miss weak hits"
    if plan.molecule == "nucleotide" or plan.query_code or plan.target_code:
        advice = (
            "to screen for genes, an identity of 90% or more with a limit on the genes' coverage "
            "is exact and takes seconds (--min-identity, and --min-query-coverage or "
            f"--min-target-coverage); otherwise {advice}"
        )
    return f"this exact search scans every pair in full, which will take {estimate}: {advice}"

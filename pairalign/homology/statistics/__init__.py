"""Bit scores and E-values of local alignments."""

from pairalign.homology.statistics.choice import statistics_for
from pairalign.homology.statistics.gumbel import NotApplicable, Statistics

__all__ = ["NotApplicable", "Statistics", "statistics_for"]

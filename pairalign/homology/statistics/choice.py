"""Which statistics an aligner gets: published, simulated or none."""

import functools

from pairalign.aligner import Aligner
from pairalign.homology.statistics.background import Background, background_for
from pairalign.homology.statistics.gumbel import NotApplicable, Statistics
from pairalign.homology.statistics.published import published
from pairalign.homology.statistics.simulation import simulate
from pairalign.model.molecules import MOLECULES


def statistics_for(aligner: Aligner, molecule: str) -> Statistics:
    """The statistics of an aligner's scores on random sequences.

    Args:
        aligner: An aligner in local mode, with linear or affine gap costs.
        molecule: "protein" or "nucleotide".

    Returns:
        BLAST's published parameters where there are any, and otherwise simulated ones.

    Raises:
        NotApplicable: The theory does not cover this aligner. The message says why.

    >>> statistics_for(Aligner(matrix="BLOSUM62"), "protein").lambda_
    0.267
    """
    if molecule not in MOLECULES:
        raise ValueError(f"unknown molecule {molecule!r}: use protein or nucleotide")
    if aligner.mode != "local":
        raise NotApplicable(f"the mode is {aligner.mode}, not local")
    if aligner.band is not None:
        raise NotApplicable("a band leaves out most local alignments")
    if aligner.gap_function is not None:
        raise NotApplicable("the statistics cover only affine gap costs, not a gap function")
    found = _look_up(background_for(aligner, molecule), aligner.gap_open, aligner.gap_extend)
    if isinstance(found, str):
        raise NotApplicable(found)
    return found


@functools.lru_cache(maxsize=256)
def _look_up(background: Background, gap_open: float, gap_extend: float) -> Statistics | str:
    """The statistics, or the reason why there are none. Unlike an exception, that is cached too."""
    try:
        known = published(background, gap_open, gap_extend)
        return known or simulate(background, gap_open, gap_extend)
    except NotApplicable as refusal:
        return str(refusal)

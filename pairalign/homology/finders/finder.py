"""What every finder does."""

import abc
import functools
import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from pairalign.arrays.columns import Flags, Floats
from pairalign.homology.plan import WARNING_EVALUE, Plan
from pairalign.homology.queries import QueryFrames
from pairalign.homology.ranking import Cutoffs, TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.job import Job
from pairalign.parallel.scans import LONG_TARGET


class Finder(abc.ABC):
    """Finds regions for some frames of the queries, during one pass over the database."""

    name: ClassVar[str]  # in the stage counts
    # Whether it may leave queries unsettled, for a scan in a second pass.
    is_prefilter: ClassVar[bool] = False

    def __init__(self, plan: Plan, job: Job, frames: QueryFrames) -> None:
        self._plan, self._job, self.frames = plan, job, frames

    @classmethod
    def accepts(cls, plan: Plan, frames: QueryFrames) -> Flags:
        """Whether it can search each frame. The others are scanned in the same pass."""
        return np.ones(len(frames), np.bool_)

    @abc.abstractmethod
    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        """The regions of a chunk that may hold a hit. It notes in `top` what it may have missed."""

    def _score_cutoffs(
        self, frames: QueryFrames, size: float, top: Cutoffs | None = None
    ) -> Floats:
        """For each frame, the lowest score of a hit in any target, and in a long target."""
        cutoff = functools.cache(functools.partial(self._plan.score_cutoff, size))
        # The core would count a short circle's second lap, and take the circle for a long target.
        long = 0 if self._plan.circular else LONG_TARGET
        lengths = frames.letters.lengths.tolist()
        by_length = [(cutoff(length, 0), cutoff(length, long)) for length in lengths]
        scores: Floats = np.maximum(
            by_length, self._plan.similarity_cutoffs(frames.min_span)[:, None]
        )
        if top is None:
            return scores
        # A full top takes only what reaches its last score, or has a low enough E-value.
        evalues = top.evalue_per_residue * size
        evalues = np.where(top.max_hidden_score > 0, evalues.clip(WARNING_EVALUE), evalues)
        for row in np.flatnonzero(np.isfinite(top.score[frames.query])).tolist():
            query = frames.query[row]
            by_evalue = cutoff(lengths[row], 0, evalues[query]) if evalues[query] else math.inf
            by_rank = np.nextafter(top.score[query], -np.inf)
            scores[row] = np.maximum(scores[row], min(by_rank, by_evalue))
        return scores

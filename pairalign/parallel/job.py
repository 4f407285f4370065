"""What every call on many sequences needs."""

import itertools
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, cast

import numpy as np
from numpy.typing import NDArray

from pairalign.engine import Solver
from pairalign.model.encoding import check_score_range
from pairalign.model.modes import ANY_END
from pairalign.model.scheme import Scheme
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch

if TYPE_CHECKING:
    from pairalign.engine._native import NativeEngine
    from pairalign.engine.any_gap import AnyGapEngine


class Job(NamedTuple):
    """An aligner's solver, and the threads to run them on."""

    solver: Solver
    workers: Workers

    @property
    def scheme(self) -> Scheme:
        """What is optimised."""
        return self.solver.scheme

    def native(self, *batches: SequenceBatch) -> "NativeEngine | None":
        """The C core, if it can take these batches in one call; None to go pair by pair."""
        is_native = self.solver.is_native and all(batch.is_bytes for batch in batches)
        return cast("NativeEngine", self.solver.engine) if is_native else None

    def scaled_scores(self, *shape: int) -> NDArray[Any]:
        """An array for the C core to fill."""
        return np.empty(shape, np.int64 if self.scheme.whole else np.float64)

    def score_type(self, m: NDArray[Any], n: NDArray[Any], traces: bool = False) -> type:
        """The type of the unscaled scores of pairs of these lengths. Raises if one is too large.

        A gap function is judged on the pairs that come nearest to each of its three limits.
        """
        schemes = [self.scheme]
        if self.solver.settings.gap is not None and len(m):
            engine = cast("AnyGapEngine", self.solver.engine)
            sizes = m * n, np.maximum(m, n), (m + 1.0) * (n + 1) * (m + n)
            largest = [size.argmax() for size in sizes]
            schemes = [engine.scheme_for(int(m[k]), int(n[k]), traces) for k in largest]
        is_whole = all(scheme.whole and scheme.scale == 1 for scheme in schemes)
        return np.int64 if is_whole else np.float64

    def unscaled(self, scores: NDArray[Any]) -> NDArray[Any]:
        """The scores that the C core filled in, in the user's units."""
        return scores if self.scheme.scale == 1 else scores / self.scheme.scale

    def scaled_below(self, scores: Any) -> NDArray[np.int64]:
        """Scores in the core's whole numbers, less 1 so that rounding cannot raise a cutoff."""
        lowest = 0 if self.scheme.ends & ANY_END else -(2**61)  # The empty alignment scores 0.
        scaled: NDArray[Any] = np.clip(np.multiply(scores, self.scheme.scale) - 1, lowest, 2**61)
        return scaled.astype(np.int64)

    def check_all_pairs(self, queries: SequenceBatch, targets: SequenceBatch) -> None:
        """`check` for every query with every target."""
        longest = (int(side.lengths.max(initial=0)) for side in (queries, targets))
        self.check(queries, targets, sum(longest))

    def check(self, queries: SequenceBatch, targets: SequenceBatch, longest_pair: int) -> None:
        """Raise for anything that an engine would decline."""
        queries.check_letters(self.scheme, "query")
        targets.check_letters(self.scheme, "target")
        check_score_range(self.scheme, longest_pair)

    def explain(
        self, queries: SequenceBatch, targets: SequenceBatch, longest_pair: int
    ) -> NoReturn:
        """Raise the reason that the C core declined."""
        self.check(queries, targets, longest_pair)
        raise AssertionError("the C core declined valid input")


def split_evenly(costs: NDArray[Any], parts: int) -> list[tuple[slice, float]]:
    """Cut into at most `parts` runs of about equal cost. Returns each run and its cost."""
    totals = np.concatenate([[0], np.cumsum(costs, dtype=np.float64)])
    inner = totals.searchsorted(np.arange(1, parts) * (totals[-1] / parts)).tolist()
    cuts = sorted({0, *inner, len(costs)})
    return [(slice(a, b), float(totals[b] - totals[a])) for a, b in itertools.pairwise(cuts)]

"""The optimal alignments: the first from our kernels, and the others from Biopython on demand."""

# Biopython has no annotations.
# mypy: allow-untyped-calls

from typing import Any

from Bio import Align
from Bio.Seq import reverse_complement

from pairalign.compat.biopython._core import Core, widened
from pairalign.compat.biopython._plan import SMALL_TABLE, Corners, Plan

Pair = tuple[bytes, bytes, str]  # the target, the query on the strand that is aligned, and that


class Paths:
    """Stands in for Biopython's generator of paths. Nothing is computed until it is asked for."""

    _best: tuple[float, Corners | None] | None = None  # the score and the first path
    _original: Any = None
    _original_taken = 1  # our first path counts as taken, and Biopython's copy is skipped
    _is_in_step = False  # the first was Biopython's too, so its others follow as they are

    def __init__(self, plan: Plan, pair: Pair, taken: int = 0) -> None:
        self._plan, self._pair, self._taken = plan, pair, taken

    def best(self) -> tuple[float, Corners | None]:
        """The score, and the first path if there is any."""
        if self._best is None:
            plan, cells = self._plan, len(self._pair[0]) * len(self._pair[1])
            # If Biopython's table will be filled anyway, and its first is ours, that is enough.
            is_filled = self._original is not None or cells <= 2 * plan.listed_cells
            plan.listed_cells = 0
            if cells <= SMALL_TABLE or (is_filled and not plan.has_free_ends):
                first, self._is_in_step = next(self._all(), None), not self._taken
                self._best = plan.exact(self._score), first
            else:
                self._best = plan.first_alignment(*self._pair)
        return self._best

    def _all(self) -> Any:
        if self._original is None:
            target, query, strand = self._pair
            found = Core.align(self._plan.original, widened(target), widened(query), strand)
            self._score, self._original = found
        return self._original

    def __bool__(self) -> bool:
        return self.best()[1] is not None

    def __len__(self) -> int:
        return 0 if self._best and not self else len(self._all())

    def __next__(self) -> Any:
        if self._taken == 1:
            self._plan.listed_cells = len(self._pair[0]) * len(self._pair[1])
        if self._is_in_step and self._taken:
            path = next(self._original)
            self._taken += 1
            return path
        path = first = self.best()[1]
        if first is None:
            raise StopIteration
        # After unpickling Biopython's generator starts afresh, and must catch up.
        while self._original_taken <= self._taken:
            path = next(self._all())
            self._original_taken += path != first
        self._taken += 1
        return path

    def reset(self) -> None:
        """Start again from the first."""
        self._taken, self._original_taken, self._is_in_step = 0, 1, False
        if self._original is not None:
            self._original.reset()

    def __getstate__(self) -> dict[str, Any]:
        score, first = self.best()
        stored = {"_state": self._plan.state, "_pair": self._pair, "_taken": self._taken}
        return {**stored, "score": score, "first": first}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        self._plan, self._taken = Plan(stored["_state"], None), stored["_taken"]
        self._best = stored.get("score", 0.0), stored["first"]
        if "_call" in stored:  # the first format has the query as given, and the score elsewhere
            target, query, strand = stored["_call"]
            self._pair = (
                target,
                bytes(query if strand == "+" else reverse_complement(query)),
                strand,
            )
        else:
            self._pair = stored["_pair"]


class _LazyScore:
    """Once a score is set on the object, this is no longer asked."""

    def __get__(self, alignments: Any, kind: type | None = None) -> Any:
        if alignments is None:
            return self
        alignments.score, _ = vars(alignments)["_paths"].best()
        return alignments.score


class PairwiseAlignments(Align.PairwiseAlignments):
    """Biopython's class. It can be pickled, and its truth test does not count many alignments."""

    score: Any = _LazyScore()

    def __init__(self, seqA: Any, seqB: Any, plan: Plan, pair: Pair, aligner: Any) -> None:
        self.sequences, self._index = [seqA, seqB], -1
        target, query, strand = pair
        if len(target) * len(query) > SMALL_TABLE:
            self._paths = Paths(plan, pair)
        else:
            score, self._paths = Core.align(aligner, widened(target), widened(query), strand)
            self.score = score if plan.scale == 1 else plan.exact(score)
            self._origin = plan, pair

    def __bool__(self) -> bool:
        return bool(self._paths)

    def __getstate__(self) -> dict[str, Any]:
        stored = {**vars(self), "score": self.score}
        if "_origin" in stored:  # Biopython's generator does not pickle
            plan, pair = stored.pop("_origin")
            stored["_paths"] = Paths(plan, pair, self._index + 1)
        return stored

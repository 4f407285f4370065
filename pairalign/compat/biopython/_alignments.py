"""The optimal alignments: the first from our kernels, and the others from Biopython on demand."""

# Biopython has no annotations.
# mypy: allow-untyped-calls

from typing import Any

from Bio import Align
from Bio.Seq import reverse_complement

from pairalign.compat.biopython._core import Core, as_int32
from pairalign.compat.biopython._plan import MAX_SMALL_TABLE_CELLS, Corners, Plan
from pairalign.pickles import stable_pickle

Pair = tuple[bytes, bytes, str]  # The target, the query on the aligned strand, and that strand.


# Released pickles name this class.
class Paths:
    """Stands in for Biopython's generator of paths. Nothing is computed until it is asked for."""

    _best: tuple[float, Corners | None] | None = None  # The score and the first path.
    _original: Any = None
    # How many paths Biopython's generator has supplied. Our first path counts as one, and
    # Biopython's copy of it is skipped.
    _original_taken = 1
    # Whether the first path also came from Biopython, so that none needs skipping.
    _follows_original = False

    def __init__(self, plan: Plan, pair: Pair, taken: int = 0) -> None:
        self._plan, self._pair, self._taken = plan, pair, taken

    def best(self) -> tuple[float, Corners | None]:
        """The score, and the first path if there is any."""
        if self._best is None:
            plan, cells = self._plan, len(self._pair[0]) * len(self._pair[1])
            # If Biopython is likely to fill its table anyway, take the first path from it too. With
            # free ends its first path may differ from ours, so then the engine is used.
            is_filled = self._original is not None or cells <= 2 * plan.listed_cells
            plan.listed_cells = 0
            if cells <= MAX_SMALL_TABLE_CELLS or (is_filled and not plan.has_free_ends):
                first, self._follows_original = next(self._original_paths(), None), not self._taken
                self._best = plan.exact(self._score), first
            else:
                self._best = plan.first_alignment(*self._pair)
        return self._best

    def _original_paths(self) -> Any:
        if self._original is None:
            target, query, strand = self._pair
            found = Core.align(self._plan.original, as_int32(target), as_int32(query), strand)
            self._score, self._original = found
        return self._original

    def __bool__(self) -> bool:
        return self.best()[1] is not None

    def __len__(self) -> int:
        return 0 if self._best and not self else len(self._original_paths())

    def __next__(self) -> Any:
        if self._taken == 1:
            self._plan.listed_cells = len(self._pair[0]) * len(self._pair[1])
        if self._follows_original and self._taken:
            path = next(self._original)
            self._taken += 1
            return path
        path = first = self.best()[1]
        if first is None:
            raise StopIteration
        # After unpickling, Biopython's generator starts again and must catch up.
        while self._original_taken <= self._taken:
            path = next(self._original_paths())
            self._original_taken += path != first
        self._taken += 1
        return path

    def reset(self) -> None:
        """Start again from the first path."""
        self._taken, self._original_taken, self._follows_original = 0, 1, False
        if self._original is not None:
            self._original.reset()

    def __getstate__(self) -> dict[str, Any]:
        score, first = self.best()
        return {
            "_state": self._plan.state,
            "_pair": self._pair,
            "_taken": self._taken,
            "score": score,
            "first": first,
        }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        self._plan, self._taken = Plan(stored["_state"], None), stored["_taken"]
        self._best = stored.get("score", 0.0), stored["first"]
        if "_call" in stored:  # An early release stored the query before reverse-complementing it.
            target, query, strand = stored["_call"]
            aligned_query = bytes(query if strand == "+" else reverse_complement(query))
            self._pair = target, aligned_query, strand
        else:
            self._pair = stored["_pair"]


class _LazyScore:
    """Computes the score on first access. The instance attribute then hides this descriptor."""

    def __get__(self, alignments: Any, kind: type | None = None) -> Any:
        if alignments is None:
            return self
        alignments.score, _ = vars(alignments)["_paths"].best()
        return alignments.score


@stable_pickle
class PairwiseAlignments(Align.PairwiseAlignments):
    """Biopython's class, but picklable, and with a truth test that need not count alignments."""

    score: Any = _LazyScore()

    def __init__(self, seqA: Any, seqB: Any, plan: Plan, pair: Pair, aligner: Any) -> None:
        self.sequences, self._index = [seqA, seqB], -1
        target, query, strand = pair
        if len(target) * len(query) > MAX_SMALL_TABLE_CELLS:
            self._paths = Paths(plan, pair)
        else:
            score, self._paths = Core.align(aligner, as_int32(target), as_int32(query), strand)
            self.score = score if plan.scale == 1 else plan.exact(score)
            self._origin = plan, pair

    def __bool__(self) -> bool:
        return bool(self._paths)

    def __getstate__(self) -> dict[str, Any]:
        stored = {**vars(self), "score": self.score}
        if "_origin" in stored:  # Biopython's path generator cannot be pickled.
            plan, pair = stored.pop("_origin")
            stored["_paths"] = Paths(plan, pair, self._index + 1)
        return stored | {"_paths": stored["_paths"].__getstate__()}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        vars(self).update(stored)
        if isinstance(self._paths, dict):  # Released pickles hold a `Paths` itself.
            self._paths = Paths.__new__(Paths)
            self._paths.__setstate__(stored["_paths"])

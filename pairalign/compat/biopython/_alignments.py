"""The optimal alignments: the first from our kernels, and the others from Biopython on demand."""

from typing import Any

from Bio import Align

from pairalign.compat.biopython._plan import Corners

Original = Align.PairwiseAligner  # kept, because programs put our class in its place


class Paths:
    """Stands in for Biopython's generator of paths, which it starts only for a second path."""

    def __init__(self, first: Corners | None, state: dict[str, Any], call: tuple[Any, ...]) -> None:
        self.first, self._state, self._call = first, state, call
        self._taken = 0
        self._original: Any = None
        self._original_taken = 1  # our first path counts as taken, and Biopython's copy is skipped

    def _all(self) -> Any:
        if self._original is None:
            aligner: Any = Original.__new__(Original)
            aligner.__init__()
            aligner.__setstate__(self._state)
            # Biopython offers its generator of paths only under this private name.
            self._original = aligner.align(*self._call)._paths  # noqa: SLF001
        return self._original

    def __len__(self) -> int:
        return 0 if self.first is None else len(self._all())

    def __next__(self) -> Any:
        if self.first is None:
            raise StopIteration
        path = self.first
        # After unpickling Biopython's generator starts afresh, and must catch up.
        while self._original_taken <= self._taken:
            path = next(self._all())
            self._original_taken += path != self.first
        self._taken += 1
        return path

    def reset(self) -> None:
        """Start again from the first."""
        self._taken, self._original_taken = 0, 1
        if self._original is not None:
            self._original.reset()

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_original": None, "_original_taken": 1}


class PairwiseAlignments(Align.PairwiseAlignments):
    """Biopython's class, with a truth test that does not count the alignments."""

    def __bool__(self) -> bool:
        return self._paths.first is not None

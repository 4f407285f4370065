"""The interface that the C engine, the Python engine and the gap-function engine share."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from numpy.typing import NDArray

# The score, query_start, query_end, target_start, target_end, the CIGAR and the positives. It is a
# plain tuple because released pickles hold it, and a named one would slow short calls.
RawAlignment: TypeAlias = tuple[int | float, int, int, int, int, str, int]
# Called now and then with the share of the pair that is done; it may raise to stop the call.
Watcher: TypeAlias = Callable[[float], object]


class Tracer(Protocol):
    """Anything that traces back one optimal alignment: an engine, or its `Mirror`."""

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment of a pair, or None if the pair needs `encode_pair` first."""


class Engine(Tracer, Protocol):
    """Computes scores and alignments for any pair that `encode_pair` returns.

    As a fast path, an engine may be given a user's raw arguments, and returns None if it cannot
    take them. So engines never report bad input: each error message is written once, above them.
    """

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score of a pair, or None if the pair needs `encode_pair` first."""


class AffineEngine(Engine, Protocol):
    """An engine for linear and affine gap costs: the C core, or its Python twin."""

    def locate(self, query: Any, target: Any) -> tuple[int | float, int, int] | None:
        """The score, query end and target end of the best alignment."""

    def tabulate(self, query: Any, target: Any, cells: NDArray[Any]) -> bool:
        """Fill `cells` as `reference.tabulation` does. Returns False for bad input."""

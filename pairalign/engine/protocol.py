"""What every engine offers."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from numpy.typing import NDArray

# The score, query_start, query_end, target_start, target_end, the CIGAR and the positives.
# It is a plain tuple because stored pickles hold it, and a short call has no time for more.
RawAlignment: TypeAlias = tuple[int | float, int, int, int, int, str, int]
# Called now and then with the share of the pair that is done; it may raise to stop the call.
Watcher: TypeAlias = Callable[[float], object]


class Tracer(Protocol):
    """What chooses among the best alignments: an engine, or its `Mirror`."""

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment."""


class Engine(Tracer, Protocol):
    """Every engine accepts any pair that `encode_pair` returns.

    It may also take a user's own arguments as a short cut, and return None when it cannot.
    So engines never judge input: every error message is written once, above them.
    """

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score."""


class AffineEngine(Engine, Protocol):
    """What the C core and its Python twin add, for linear and affine gap costs."""

    def locate(self, query: Any, target: Any) -> tuple[int | float, int, int] | None:
        """The score, query end and target end of the best alignment."""

    def tabulate(self, query: Any, target: Any, cells: NDArray[Any]) -> bool:
        """Fill `cells` as `reference.tabulation` does. Returns False for bad input."""

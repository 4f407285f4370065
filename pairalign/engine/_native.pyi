from typing import Any

from numpy.typing import NDArray

from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import RawAlignment, Watcher
from pairalign.model.encoding import Encoded
from pairalign.model.gap_table import GapTable
from pairalign.model.scheme import Scheme

METHODS: tuple[str, ...]

def backends() -> list[str]: ...
def take_kernels() -> set[str]: ...
def align_any_gap(
    gaps: GapTable,
    query: Encoded,
    target: Encoded,
    traces: bool,
    barred: NDArray[Any] | None,
    watcher: Watcher | None,
) -> RawAlignment:
    """See `AnyGapEngine.solve`."""

def count_optimal(engine: Any, query: Encoded, target: Encoded) -> int | None:
    """The twin of `OptimalPaths.count`, or None for what `pa_count_optimal` leaves to that."""

def pigeonhole_search(
    engine: NativeEngine,
    queries: Spans,
    targets: Spans,
    shortening: int,
    missed: NDArray[Any],
    watcher: Watcher | None,
) -> NDArray[Any] | None:
    """The regions, as csrc/batch/pigeonhole_search.h describes them. None for bad input."""

class IdentityFilter:
    """Some genes, each with the seed length that suits its limits; see identity_filter.h."""

    seed_lengths: NDArray[Any]

    def __init__(
        self, min_identity: float, class_of: bytes, bits: int, genes: Spans, min_spans: NDArray[Any]
    ) -> None: ...
    def windows(
        self, letters: bytes, start: int, end: int, watcher: Watcher | None
    ) -> NDArray[Any]:
        """Rows of gene, start and end, in `letters[start:end]`."""

class PieceIndex:
    """Targets, ready to be searched within some edits; see csrc/batch/close_pairs.h."""

    def __init__(self, engine: NativeEngine, spans: Spans, max_edits: int) -> None: ...
    def search(
        self, spans: Spans, requests: NDArray[Any], enough: int, watcher: Watcher | None
    ) -> tuple[int, NDArray[Any]]:
        """How many of the queries are done, and their rows of query, target and distance."""

class SpacedText:
    unmasked: NDArray[Any]
    """The sequences of one side, ready for spaced seeds; see csrc/seeded/spaced.h."""

    length: int

    def __init__(
        self, engine: NativeEngine, seeding: Any, spans: Spans, are_queries: bool
    ) -> None: ...
    def search(
        self, start: int, end: int, streamed: SpacedText, shape: int, watcher: Watcher | None
    ) -> NDArray[Any]:
        """Rows of query, target and diagonal."""

class Hits:
    """The local hits of a pair. It serves one thread, and is spent once a call has raised."""

    def __init__(
        self, engine: NativeEngine, query: Encoded, target: Encoded, tile_side: int
    ) -> None: ...
    def take(self) -> RawAlignment:
        """The best hit that is left, or one that scores 0."""

class Seeds:
    """An index of the queries' words; see csrc/seeded/seeded.h."""

    def __init__(
        self,
        engine: NativeEngine,
        seeding: Any,
        queries: Spans,
        may_seed: bytes,
        limits: NDArray[Any],
    ) -> None: ...
    def search(self, targets: Spans, watcher: Watcher | None) -> tuple[NDArray[Any], bool] | None:
        """The HSPs, with the fields of `pa_seeded_region`, and whether copies of a query were left
        out. Returns None for bad input."""

class Targets:
    """Sequences laid out for a back end's lanes."""

    spans: Spans
    def __init__(self, spans: Spans, backend: str) -> None: ...
    def mirror(self, scores: NDArray[Any]) -> None: ...

class AlignmentMaker:
    """Aligns, and fills the slots of a result as `make_alignment` does."""

    def __init__(
        self, engine: NativeEngine, screens: bool, slots: tuple[Any, ...], marking: Scheme
    ) -> None: ...
    def align(self, query: Any, target: Any) -> Any:
        """None where `score`, or with `screens` where `screened_score`, gives None."""

class NativeEngine:
    """The calls on many sequences follow pairalign.h, and leave the scores scaled. They return
    False or None for bad input."""

    def __init__(
        self, scheme: Scheme, backend: str, short_gaps: list[int] | None = None
    ) -> None: ...
    def prefer(self, method: str) -> None:
        """For tests and benchmarks: solve pairs by one of `METHODS`, wherever it serves."""
    def score(
        self, query: Any, target: Any, watcher: Watcher | None = None
    ) -> int | float | None: ...
    def align(
        self, query: Any, target: Any, watcher: Watcher | None = None
    ) -> RawAlignment | None: ...
    def edit_distance(self, query: Any, target: Any, limit: int, screens: bool) -> int | None:
        """For a global scheme of unit costs: the distance, or `limit` + 1 if that is less."""

    def screened_score(self, query: Any, target: Any) -> int | float | None:
        """`score`, but None also for a pair that comparing symbols may misread."""
    def locate(self, query: Any, target: Any) -> tuple[int | float, int, int] | None: ...
    def tabulate(self, query: Any, target: Any, cells: NDArray[Any]) -> bool: ...
    def scan(
        self,
        queries: Spans,
        cutoffs: NDArray[Any] | None,
        targets: Targets,
        start: float,
        stop: float,
        scores: NDArray[Any],
        watcher: Watcher | None,
    ) -> bool: ...
    def scan_half(
        self, targets: Targets, first: int, end: int, scores: NDArray[Any], watcher: Watcher | None
    ) -> bool: ...
    def score_pairs(
        self, queries: Spans, targets: Spans, scores: NDArray[Any], watcher: Watcher | None
    ) -> bool: ...
    def align_pairs(
        self,
        queries: Spans,
        targets: Spans,
        scores: NDArray[Any],
        numbers: NDArray[Any],
        watcher: Watcher | None,
    ) -> list[str] | None:
        """Returns the CIGARs. `numbers` gets five rows: the four positions, and the positives."""

class CompositionMeter:
    """The twin of `measure` in homology/statistics/measures.py, for one `OddsTables`."""

    def __init__(self, tables: Any) -> None: ...
    def measure(self, alignments: Any, queries: Spans, targets: Spans) -> NDArray[Any]: ...

"""The reusable aligner."""

import functools
from collections.abc import Iterable
from typing import Any, Unpack, cast

from numpy.typing import NDArray

from pairalign.alignment import Alignment
from pairalign.alignments import Alignments
from pairalign.batch.job import Job
from pairalign.batch.pairs import align_pairs, score_pairs
from pairalign.batch.tables import score_square, score_table
from pairalign.batch.workers import Workers
from pairalign.database import collect
from pairalign.engine import choose_backend, make_engine, scheme_and_engine
from pairalign.model.collection import Collection
from pairalign.model.matrix import Matrix
from pairalign.model.options import (
    DEFAULT_MAX_MEMORY,
    MATRIX_GAPS,
    GapFunction,
    Options,
    check_options,
)
from pairalign.model.pssm import PSSM
from pairalign.model.scheme import make_scheme
from pairalign.model.sequences import SequenceLike, check_letters, encode_pair, plain


class Aligner:
    """A mode and a scoring scheme, checked once. Immutable, picklable and safe between threads.

    Args:
        mode: "local", "global", "semiglobal" (free overhangs), "infix" (all of the query, anywhere
            in the target) or "extend" (from both first letters to anywhere).
        free_ends: For "semiglobal", any of "query_start", "query_end", "target_start" and
            "target_end"; all four by default.
        matrix: A name, a path, a `Matrix`, a dict keyed by letter pairs or a Biopython array.
        match, mismatch: Instead of a matrix; 2 and -3 by default.
        gap_open, gap_extend: A gap of k letters costs `gap_open + (k - 1) * gap_extend`.
            12 and 1 by default with a matrix, else 7 and 2.
        gap: Instead of those two, the cost of each letter in a gap, or a function from a gap's
            length to its cost, such as `LogGap` or `TwoPieceGap`.
        band: Keep within this many diagonals of those that join the corners. Approximate.
        xdrop: For "extend", drop cells more than this below the best score. Approximate.
        case_sensitive: False by default.
        max_memory: The bytes that one traceback aims to stay within. It never changes a result.
        backend: One of `backends()`; the best by default.
    """

    __slots__ = ("_backend", "_defaulted", "_engine", "_scheme", "_settings")

    def __init__(self, mode: str = "local", **options: Unpack[Options]) -> None:
        self._settings = check_options(mode, options)
        unsaid = (name for name in MATRIX_GAPS if options.get(name) is None)
        self._defaulted = tuple(unsaid) if options.get("gap") is None else ()
        self._backend = choose_backend(self._settings.backend)
        self._scheme, self._engine = scheme_and_engine(self._settings, self._backend)

    def score(self, query: SequenceLike, target: SequenceLike) -> int | float:
        """The best score: an int when all the parameters are whole numbers, else a float."""
        score = self._engine.score(query, target)
        if score is None:
            if isinstance(query, PSSM):
                return _for_profile(self, self._defaulted, query).score(query.consensus, target)
            query, target = plain(query, "the query"), plain(target, "the target")
            score = self._engine.score(*encode_pair(self._scheme, query, target))
            assert score is not None
        return score

    def align(self, query: SequenceLike, target: SequenceLike) -> Alignment:
        """The best alignment. Ties are broken by one rule, the same on every back end."""
        raw = self._engine.align(query, target)
        if raw is None:
            if isinstance(query, PSSM):
                return _for_profile(self, self._defaulted, query).align(query.consensus, target)
            query, target = plain(query, "the query"), plain(target, "the target")
            raw = self._engine.align(*encode_pair(self._scheme, query, target))
            assert raw is not None
        return Alignment._of(raw, query, target)

    def scan(
        self,
        query: SequenceLike,
        targets: Iterable[SequenceLike],
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> NDArray[Any]:
        """The score of the query against each target, in their order.

        Pass a `Database` to scan the same targets more than once.
        """
        if isinstance(query, PSSM):
            aligner = _for_profile(self, self._defaulted, query)
            return aligner.scan(query.consensus, targets, threads=threads, progress=progress)
        queries = Collection.of_one(plain(query, "the query"))
        with Workers(threads, progress) as workers:
            table = score_table(self._job(workers), queries, collect(targets, "target"))
        return table.reshape(-1)

    def all_vs_all(
        self,
        queries: Iterable[SequenceLike],
        targets: Iterable[SequenceLike] | None = None,
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> NDArray[Any]:
        """The scores with a row for each query and a column for each target.

        With no targets, the queries are scored against each other.
        """
        rows = collect(queries, "query")
        with Workers(threads, progress) as workers:
            if targets is None:
                return score_square(self._job(workers), rows)
            return score_table(self._job(workers), rows, collect(targets, "target"))

    def score_pairs(
        self,
        queries: Iterable[SequenceLike],
        targets: Iterable[SequenceLike],
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> NDArray[Any]:
        """The score of each query against the target at the same position."""
        pairs = collect(queries, "query"), collect(targets, "target")
        with Workers(threads, progress) as workers:
            return score_pairs(self._job(workers), *pairs)

    def align_pairs(
        self,
        queries: Iterable[SequenceLike],
        targets: Iterable[SequenceLike],
        *,
        threads: int = 1,
        progress: bool = False,
    ) -> Alignments:
        """The alignment of each query with the target at the same position."""
        pairs = collect(queries, "query"), collect(targets, "target")
        with Workers(threads, progress) as workers:
            return align_pairs(self._job(workers), *pairs)

    def _job(self, workers: Workers) -> Job:
        has_gap_function = self._settings.gap is not None
        return Job(self._scheme, self._engine, self._backend, workers, has_gap_function)

    @property
    def mode(self) -> str:
        """Where alignments may start and end."""
        return self._settings.mode

    @property
    def free_ends(self) -> tuple[str, ...] | None:
        """The ends whose letters may stay unaligned, in semiglobal mode."""
        return self._settings.free_ends

    @property
    def matrix(self) -> Matrix | None:
        """The substitution matrix, or None with match and mismatch."""
        return self._settings.matrix

    @property
    def match(self) -> float | None:
        """The score of equal letters, or None with a matrix."""
        return self._settings.match

    @property
    def mismatch(self) -> float | None:
        """The score of different letters, or None with a matrix."""
        return self._settings.mismatch

    @property
    def gap_open(self) -> float | None:
        """The cost of a gap's first letter, or None with a gap function."""
        return cast(float | None, self._settings.gap_open)

    @property
    def gap_extend(self) -> float | None:
        """The cost of each further letter of a gap, or None with a gap function."""
        return cast(float | None, self._settings.gap_extend)

    @property
    def gap_function(self) -> GapFunction | None:
        """The function from a gap's length to its cost, if one was given as `gap`."""
        return self._settings.gap

    @property
    def band(self) -> int | None:
        """The half-width of the band, if there is one."""
        return self._settings.band

    @property
    def xdrop(self) -> float | None:
        """The X-drop limit, if there is one."""
        return self._settings.xdrop

    @property
    def case_sensitive(self) -> bool:
        """Whether upper and lower case are different letters."""
        return self._settings.case_sensitive

    @property
    def max_memory(self) -> int:
        """The bytes that one traceback aims to stay within."""
        return self._settings.max_memory

    @property
    def backend(self) -> str:
        """The back end in use."""
        return self._backend

    def __eq__(self, other: object) -> bool:
        return self._settings == other._settings if isinstance(other, Aligner) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._settings._replace(gap=None))  # a function need not be hashable

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._settings._asdict() | dict.fromkeys(self._defaulted),)

    def __repr__(self) -> str:
        options = self._settings._asdict()
        unsaid = {"mode": self.mode, "case_sensitive": False, "max_memory": DEFAULT_MAX_MEMORY}
        said = [f"{name}={value!r}" for name, value in options.items() if value != unsaid.get(name)]
        return f"Aligner({self.mode!r}, {', '.join(said)})"


@functools.lru_cache(maxsize=16)
def _for_profile(aligner: Aligner, defaulted: tuple[str, ...], profile: PSSM) -> Aligner:
    """One whose scores come from the profile, and whose only query is its consensus."""
    if aligner.gap_function is not None:
        raise ValueError("a profile needs linear or affine gap costs, not a gap function")
    alphabet, scores = profile._with_ambiguous_letters()
    letters = Matrix(alphabet, [[0] * len(alphabet)] * len(alphabet), name="the profile")
    derived = Aligner.__new__(Aligner)
    gaps: dict[str, Any] = {name: MATRIX_GAPS[name] for name in defaulted}
    derived._settings = aligner._settings._replace(
        matrix=letters, match=None, mismatch=None, **gaps
    )
    derived._defaulted = ()
    scheme = make_scheme(derived._settings, scores.tolist())
    check_letters(scheme, profile.consensus, "the query's consensus")
    derived._scheme = scheme._replace(
        consensus=profile.consensus.encode().translate(scheme.code_of)
    )
    derived._backend = aligner.backend
    derived._engine = make_engine(derived._scheme, aligner.backend)
    return derived


# Stored pickles name this function and its arguments: keep both.
def _restore(options: dict[str, Any]) -> Aligner:
    return Aligner(**options)

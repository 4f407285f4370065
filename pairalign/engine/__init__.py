"""Who computes an alignment: the C core or its pure-Python twin."""

import functools
import os
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from pairalign.engine.protocol import AffineEngine, Engine, Tracer
from pairalign.model.encoding import Plain
from pairalign.model.modes import MODES, ends_of
from pairalign.model.options import Settings
from pairalign.model.scheme import Scheme, make_scheme
from pairalign.sequences import cleaning
from pairalign.sequences.batch import SequenceBatch

FastPath: TypeAlias = Callable[[Any, Any], Any]

_ALL_BACKENDS = ("avx512", "avx2", "sse41", "neon", "scalar", "python")

try:
    from pairalign.engine import _native
except ImportError as error:
    _USABLE: tuple[str, ...] = ("python",)
    if os.environ.get("PAIRALIGN_BACKEND") != "python":
        warnings.warn(
            f"pairalign is on its slow pure-Python engine, as the C extension is missing ({error})."
            " Results are the same. For full speed, install a C compiler and reinstall pairalign.",
            RuntimeWarning,
            stacklevel=2,
        )
else:
    _USABLE = (*_native.backends(), "python")


def backends() -> list[str]:
    """The back ends that this machine can run, best first.

    Returns:
        Names for the `backend` option. The last is always the pure-Python engine.

    >>> backends()[-1]
    'python'
    """
    return list(_USABLE)


def choose_backend(requested: object) -> str:
    """The requested back end, else that of PAIRALIGN_BACKEND, else the best."""
    source = "backend"
    if requested is None:
        source = "PAIRALIGN_BACKEND"
        requested = os.environ.get(source) or _USABLE[0]
    if not isinstance(requested, str):
        raise TypeError(f"backend must be a name, not {type(requested).__name__}")
    if requested not in _USABLE:
        problem = "cannot run here" if requested in _ALL_BACKENDS else "is unknown"
        raise ValueError(f"{source}={requested!r} {problem}: use one of {', '.join(_USABLE)}")
    return requested


def make_engine(scheme: Scheme, backend: str) -> AffineEngine:
    """An engine for a back end that `choose_backend` returned."""
    if backend != "python":
        return _native.NativeEngine(scheme, backend)
    from pairalign.engine.reference.engine import PythonEngine

    return PythonEngine(scheme)


class Solver(NamedTuple):
    """The inside of an `Aligner`: its settings, the scheme made of them, and who computes."""

    settings: Settings
    scheme: Scheme  # with a gap function, its gap costs are NaN
    engine: Engine
    backend: str
    tracer: Tracer  # the engine, unless gaps go to the right

    def keeping_ends(self) -> "Solver":
        """A solver whose alignments start and end where they would with gaps to the left.

        A band is laid around the whole pair, so with a band the ends cannot be settled first.
        """
        if self.tracer is self.engine or self.settings.band is not None:
            return self
        return self._replace(tracer=_mirror_of(self, keeps_ends=True))

    @property
    def ignored_characters(self) -> bytes:
        """What the calls that detect the molecule remove from each sequence."""
        return cleaning.ignored_characters(self.settings, self.scheme)

    @property
    def is_native(self) -> bool:
        """Whether the C core can take whole batches, which it cannot with a gap function."""
        return self.backend != "python" and self.settings.gap is None

    @property
    def best_pair(self) -> float:
        """The most that one pair of letters can add to a score, in the user's units."""
        return self.scheme.best_pair / self.scheme.scale

    @property
    def can_have_copies(self) -> bool:
        """Whether a stretch of a target is aligned as it would be if the rest were not there."""
        return self.scheme.ends in (MODES["local"], MODES["infix"]) and self.scheme.band is None

    def reach(self, query_length: int) -> int | None:
        """The most target letters that an optimal alignment can span, if there is a limit."""
        return self.scheme.reach(query_length) if self.settings.gap is None else None

    def read_pair(self, query: object, target: object) -> tuple[Plain, Plain]:
        """Two of a user's sequences, as they are aligned."""
        return cleaning.clean_pair(self.settings, self.scheme, query, target)

    def read_all(
        self, queries: SequenceBatch, targets: SequenceBatch
    ) -> tuple[SequenceBatch, SequenceBatch]:
        """Two batches of a user's sequences, as they are aligned."""
        return cleaning.clean_batches(self.settings, self.scheme, queries, targets)

    def fast_paths(self, result_slots: tuple[Any, ...]) -> tuple[FastPath, FastPath]:
        """Compiled calls for a score and an alignment, which skip `read_pair`.

        They return None for a pair that needs converting, cleaning, a warning or an error.
        """
        engine = getattr(self.engine, "compiled", self.engine)
        screens = self.settings.matrix is None
        if self.backend == "python" or not isinstance(engine, _native.NativeEngine):
            return _decline, _decline
        if screens and self.settings.molecule:
            return _decline, _decline
        # With a matrix, the engine declines what that lacks.
        score = engine.screened_score if screens else engine.score
        if self.tracer is not self.engine:
            return score, _decline
        return score, _native.AlignmentMaker(engine, screens, result_slots, self.scheme).align


def _decline(query: object, target: object) -> None:
    return None


def make_solver(settings: Settings, profile: Scheme | None = None) -> Solver:
    """Choose the back end, and prepare its engine. A profile brings a scheme of its own."""
    backend = choose_backend(settings.backend)
    engine: Engine
    if settings.gap is None:
        scheme = profile or make_scheme(settings)
        engine = make_engine(scheme, backend)
    else:
        from pairalign.engine.any_gap import AnyGapEngine

        engine = AnyGapEngine(settings, settings.gap, backend)
        scheme = engine.scheme
    solver = Solver(settings, scheme, engine, backend, tracer=engine)
    if settings.gap_side == "left":
        return solver
    # No mode is the mirror image of extend, which has a fixed start and a free end.
    return solver._replace(tracer=_mirror_of(solver, keeps_ends=settings.mode == "extend"))


def _mirror_of(solver: Solver, keeps_ends: bool) -> Tracer:
    from pairalign.engine.mirror import Mirror

    scheme, settings = solver.scheme, solver.settings._replace(backend=solver.backend)
    if keeps_ends:
        settings = settings._replace(mode="global", free_ends=None)
    settings = settings.mirrored()

    @functools.lru_cache(maxsize=1)
    def for_profile(start: int, end: int) -> Engine:
        rows, consensus = scheme.rows[start:end][::-1], scheme.consensus[start:end][::-1]
        ends = ends_of(settings.mode, settings.free_ends)
        profile = scheme._replace(ends=ends, rows=rows, consensus=consensus)
        return make_engine(profile, solver.backend)

    may_round = not scheme.whole or settings.gap is not None
    if scheme.consensus:
        return Mirror(solver.engine, for_profile, keeps_ends, may_round)
    backward = make_solver(settings).engine
    return Mirror(solver.engine, lambda start, end: backward, keeps_ends, may_round)

"""Who computes an alignment: the C core or its pure-Python twin."""

import os
import warnings
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from pairalign.model.options import Settings
from pairalign.model.scheme import Scheme, make_scheme

# score, query_start, query_end, target_start, target_end, cigar, positives
RawAlignment: TypeAlias = tuple[int | float, int, int, int, int, str, int]
# Called now and then with the share of the pair that is done; it may raise to stop the call.
Watcher: TypeAlias = Callable[[float], object]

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


class Engine(Protocol):
    """Both engines accept any pair that `encode_pair` returns.

    They may also take a user's own arguments as a short cut, and return None when they cannot.
    So they never judge input: every error message is written once, above them.
    """

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score."""

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment."""


def backends() -> list[str]:
    """The back ends that this machine can run, best first."""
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


def scheme_and_engine(settings: Settings, backend: str) -> tuple[Scheme, Engine]:
    """The parts of an aligner. With a gap function, the scheme's gap costs are NaN."""
    if settings.gap is None:
        scheme = make_scheme(settings)
        return scheme, make_engine(scheme, backend)
    from pairalign.engine.any_gap import AnyGapEngine

    engine = AnyGapEngine(settings, settings.gap, backend)
    return engine.scheme, engine


def make_engine(scheme: Scheme, backend: str) -> Engine:
    """An engine for a back end that `choose_backend` returned."""
    if backend != "python":
        return _native.NativeEngine(scheme, backend)
    from pairalign.engine.python import PythonEngine

    return PythonEngine(scheme)

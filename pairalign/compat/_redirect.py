"""Leading other programs' imports to the drop-ins. It runs at start-up, so it imports little."""

from __future__ import annotations

import importlib
import os
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

TYPE_CHECKING = False  # without importing `typing`
if TYPE_CHECKING:
    from collections.abc import MutableMapping, Sequence
    from typing import Any

_STARTUP_FOLDER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_startup")
_REPLACED = {
    "parasail": "pairalign.compat.parasail",
    "parasail.bindings_v2": "pairalign.compat.parasail",
    "Bio.pairwise2": "pairalign.compat.pairwise2",
}
_PATCHED = "Bio.Align"


def install() -> None:
    """Give the drop-ins to all later imports of their originals, in child processes too.

    Those are `parasail`, `Bio.Align.PairwiseAligner` and `Bio.pairwise2`. Nothing is imported until
    the program asks for it, and a second call is harmless. Names that were imported before keep
    the originals, so call this first.

    >>> import subprocess, sys
    >>> code = "import pairalign.compat as c; c.install(); import parasail as p; print(p.__name__)"
    >>> subprocess.check_output([sys.executable, "-c", code], text=True).strip()
    'pairalign.compat.parasail'
    """
    pass_on_through(os.environ)
    if any(isinstance(finder, _Finder) for finder in sys.meta_path):
        return
    sys.meta_path.insert(0, _Finder())
    for name in _REPLACED.keys() & sys.modules.keys():
        del sys.modules[name]
        parent, _, child = name.rpartition(".")
        if parent == "Bio":  # or `from Bio import pairwise2` would find the old attribute
            setattr(sys.modules[parent], child, importlib.import_module(name))
    if _PATCHED in sys.modules:
        _patch(sys.modules[_PATCHED])


def pass_on_through(environment: MutableMapping[str, str]) -> None:
    """Make each Python that starts in this environment call `install`."""
    given = environment.get("PYTHONPATH")
    others = (
        [entry for entry in given.split(os.pathsep) if entry != _STARTUP_FOLDER] if given else []
    )
    environment["PYTHONPATH"] = os.pathsep.join([_STARTUP_FOLDER, *others])


def _patch(align: ModuleType) -> None:
    # The package may be what is importing Bio.Align, and then it has no names yet.
    ours = importlib.import_module("pairalign.compat.biopython._aligner").PairwiseAligner
    vars(align)["PairwiseAligner"] = ours


class _Finder:
    """Comes first in `sys.meta_path`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """A spec for the names that are ours to load, and None for all others."""
        loader: Any
        if name in _REPLACED:
            loader = _Replacer()
            return ModuleSpec(name, loader)
        if name != _PATCHED:
            return None
        others = (finder for finder in sys.meta_path if finder is not self)
        specs = (finder.find_spec(name, path, target) for finder in others)
        if spec := next(filter(None, specs), None):
            loader = _Patcher(spec.loader)
            spec.loader = loader
        return spec


class _Replacer:
    """Loads a drop-in under its original's name."""

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own empty module will do, as it is replaced."""

    def exec_module(self, module: ModuleType) -> None:
        """An import returns whatever `sys.modules` holds afterwards."""
        sys.modules[module.__name__] = importlib.import_module(_REPLACED[module.__name__])


class _Patcher:
    """Loads Bio.Align as usual, and then exchanges its aligner."""

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def create_module(self, spec: ModuleSpec) -> Any:
        """As the usual loader does."""
        return self._loader.create_module(spec)

    def exec_module(self, module: ModuleType) -> None:
        """The module keeps the usual loader, which also reads its files."""
        assert module.__spec__
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _patch(module)

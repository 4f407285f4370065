"""Redirecting other programs' imports to the drop-ins.

This module runs at interpreter start-up, so it imports as little as it can.
"""

from __future__ import annotations

import importlib
import os
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

TYPE_CHECKING = False  # Importing `typing` would slow the start-up.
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
    """Make all later imports of the original libraries give the drop-ins, in child processes too.

    This covers `parasail`, `Bio.Align.PairwiseAligner` and `Bio.pairwise2`. Nothing is imported
    until the program asks for it, and a second call is harmless. Names that were imported before
    keep the originals, so call this first.

    >>> import subprocess, sys
    >>> code = "import pairalign.compat as c; c.install(); import parasail as p; print(p.__name__)"
    >>> subprocess.check_output([sys.executable, "-c", code], text=True).strip()
    'pairalign.compat.parasail'
    """
    install_in_children(os.environ)
    if any(isinstance(finder, _Finder) for finder in sys.meta_path):
        return
    sys.meta_path.insert(0, _Finder())
    for name in _REPLACED.keys() & sys.modules.keys():
        del sys.modules[name]
        parent, _, child = name.rpartition(".")
        if parent == "Bio":  # Otherwise `from Bio import pairwise2` would find the old attribute.
            setattr(sys.modules[parent], child, importlib.import_module(name))
    if _PATCHED in sys.modules:
        _replace_aligner(sys.modules[_PATCHED])


def install_in_children(environment: MutableMapping[str, str]) -> None:
    """Make each Python that starts in this environment call `install`."""
    given = environment.get("PYTHONPATH")
    others = (
        [entry for entry in given.split(os.pathsep) if entry != _STARTUP_FOLDER] if given else []
    )
    environment["PYTHONPATH"] = os.pathsep.join([_STARTUP_FOLDER, *others])


def _replace_aligner(align: ModuleType) -> None:
    # `pairalign.compat.biopython` may itself be importing Bio.Align. It then has no attributes yet,
    # so the class is taken from its submodule.
    ours = importlib.import_module("pairalign.compat.biopython._aligner").PairwiseAligner
    vars(align)["PairwiseAligner"] = ours


class _Finder:
    """The import hook, which comes first in `sys.meta_path`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """A spec for a module that is replaced or patched, and None for any other."""
        if name in _REPLACED:
            return ModuleSpec(name, _Replacer())  # type: ignore[arg-type]
        if name != _PATCHED:
            return None
        others = (finder for finder in sys.meta_path if finder is not self)
        specs = (finder.find_spec(name, path, target) for finder in others)
        if spec := next(filter(None, specs), None):
            spec.loader = _Patcher(spec.loader)  # type: ignore[assignment]
        return spec


class _Replacer:
    """Loads a drop-in under its original's name."""

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python create an empty module, which `exec_module` then replaces."""

    def exec_module(self, module: ModuleType) -> None:
        """Put the drop-in in `sys.modules`, from where the import statement takes its result."""
        sys.modules[module.__name__] = importlib.import_module(_REPLACED[module.__name__])


class _Patcher:
    """Loads Bio.Align as usual, and then replaces its `PairwiseAligner`."""

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def create_module(self, spec: ModuleSpec) -> Any:
        """Let the original loader create the module."""
        return self._loader.create_module(spec)

    def exec_module(self, module: ModuleType) -> None:
        """Run the module and patch it. It gets its loader back, which also reads its data files."""
        assert module.__spec__
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _replace_aligner(module)

"""Installs the drop-ins as Python starts. Any Python may run this, even one without pairalign."""

import importlib
import os
import sys


def _run_hidden_sitecustomize() -> None:
    """Import the user's own `sitecustomize`, if there is one, which this file hides."""
    folder, ours = os.path.dirname(__file__), sys.modules.pop("sitecustomize")
    sys.path[:] = [entry for entry in sys.path if os.path.abspath(entry) != folder]
    try:
        importlib.import_module("sitecustomize")
    except ImportError as error:
        if error.name != "sitecustomize":
            raise
    finally:
        sys.modules.setdefault("sitecustomize", ours)


def _install() -> None:
    try:
        from importlib.util import find_spec

        from pairalign.compat import install

        if find_spec("numpy") is None:  # pairalign itself would import numpy only at first use.
            raise ImportError("No module named 'numpy'")
    except (ImportError, SyntaxError) as error:
        _warn_once(f"{sys.executable} cannot import pairalign ({error}), so it uses the originals")
    else:
        install()


def _warn_once(message: str) -> None:
    """Print a warning from only one of the processes under `pairalign run`.

    That command creates a marker file, and the process that manages to delete it prints.
    """
    try:
        os.unlink(os.environ["PAIRALIGN_UNSAID"])
    except (KeyError, OSError):
        return
    print(f"pairalign: warning: {message}", file=sys.stderr)


if __name__ == "sitecustomize":
    try:
        _run_hidden_sitecustomize()
    finally:
        _install()

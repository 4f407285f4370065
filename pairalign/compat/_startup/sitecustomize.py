"""Installs the drop-ins as Python starts. Any Python may run this, even one without pairalign."""

import importlib
import os
import sys


def _run_the_users_own() -> None:
    """This file hides any other of its name, so it steps aside."""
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

        if find_spec("numpy") is None:  # which pairalign needs only at its first use
            raise ImportError("No module named 'numpy'")
    except (ImportError, SyntaxError) as error:
        _say_once(f"{sys.executable} cannot import pairalign ({error}), so it uses the originals")
    else:
        install()


def _say_once(message: str) -> None:
    """`pairalign run` makes a file, and the process that removes it has the word."""
    try:
        os.unlink(os.environ["PAIRALIGN_UNSAID"])
    except (KeyError, OSError):
        return
    print(f"pairalign: warning: {message}", file=sys.stderr)


if __name__ == "sitecustomize":
    try:
        _run_the_users_own()
    finally:
        _install()

"""The start of the `pairalign` command, and of `python -m pairalign`."""

import gc
import os
import sys


def launch() -> None:
    """Run the command line, and exit. Most of a short run is imports, so this trims them."""
    command, words = sys.argv[1:2], sys.argv[2:]
    if command == ["run"] and words and not words[0].startswith("-"):
        from pairalign.compat._running import run_program

        run_program(words)  # without waiting for numpy
    # Nothing here multiplies matrices, and numpy's BLAS would start a spinning thread on each core.
    if command != ["run"]:  # whose program would inherit this
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules are never garbage, so the collector need not walk them, now or at exit.
    gc.disable()
    from pairalign.cli import main

    gc.freeze()
    gc.enable()
    sys.exit(main())


if __name__ == "__main__":
    launch()

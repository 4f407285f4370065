"""The start of the `pairalign` process. Most of a short run is imports, and this trims them."""

import gc
import os
import sys


def launch() -> None:
    """Run the command line, and exit."""
    # Nothing here multiplies matrices, and numpy's BLAS would start a spinning thread on each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules are never garbage, so the collector need not walk them, now or at exit.
    gc.disable()
    from pairalign.cli import main

    gc.freeze()
    gc.enable()
    sys.exit(main())

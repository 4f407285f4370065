"""The commands `info` and `demo`."""

import platform
import sys
import textwrap
import time
from argparse import Namespace
from pathlib import Path

import numpy as np

import pairalign as pa
from pairalign.cli.console import wants_color
from pairalign.cli.cores import usable_cores
from pairalign.model.scheme import MAX_LENGTH
from pairalign.output.readable import one_alignment, ranking

_EXAMPLES = Path(pa.__file__).parent / "examples"
_TIMED_SECONDS = 0.3


def info(_: Namespace) -> None:
    """Print the version, the usable back ends and the built-in matrices."""
    print(f"pairalign {pa.__version__}, Python {platform.python_version()}, numpy {np.__version__}")
    print(f"machine:   {platform.machine()}, {usable_cores()} usable cores")
    print(f"back end:  {pa.Aligner().backend} (usable: {', '.join(pa.backends())})")
    print(f"longest:   {MAX_LENGTH:,} letters a sequence")
    print(f"examples:  {_EXAMPLES}")
    matrices = "matrices:  " + " ".join(pa.Matrix.names())
    print(textwrap.fill(matrices, 100, subsequent_indent=" " * 11, break_on_hyphens=False))


def demo(_: Namespace) -> None:
    """Search the bundled proteins exactly, and print the hits and the speed."""
    query = next(pa.read(_EXAMPLES / "query.fasta"))
    database = pa.Database.from_file(_EXAMPLES / "proteins.fasta")
    print(f"Searching {len(database)} UniProt proteins\n")
    hits = list(pa.search(query, database, top=10))
    color = wants_color(sys.stdout)
    print(ranking(hits, color) + one_alignment(hits[0], color), end="")

    aligner, scans = hits[0].aligner, 0
    start = time.perf_counter()
    while (seconds := time.perf_counter() - start) < _TIMED_SECONDS:
        aligner.scan(query, database)
        scans += 1
    gcups = scans * len(query.sequence) * database.residues / seconds / 1e9
    print(f"Back end {aligner.backend}: {gcups:.3g} GCUPS (billion cells a second) on one thread")

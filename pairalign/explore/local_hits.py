"""Several local alignments of one pair (Waterman and Eggert)."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Iterator
from typing import Unpack

import numpy as np

from pairalign.aligner import solver_of
from pairalign.alignment import Alignment, make_alignment
from pairalign.engine import Solver
from pairalign.engine.any_gap import AnyGapEngine
from pairalign.engine.mirror import mirrored, reverse
from pairalign.engine.protocol import RawAlignment
from pairalign.engine.reference.path import paired_cells, raw_alignment
from pairalign.engine.reference.recurrence import DEAD, Cell, Recurrence
from pairalign.engine.reference.traceback import best_path
from pairalign.functions import aligner_for
from pairalign.model.encoding import Encoded, SequenceLike, codes_of, encode_pair
from pairalign.model.gap_table import GapTable
from pairalign.model.help import shows_options
from pairalign.model.numbers import as_count, as_score
from pairalign.model.options import Options
from pairalign.model.scheme import Scheme

_MAX_CELLS = 250 * 10**9
_MIN_TILE_SIDE = 256  # Shorter anti-diagonals would leave SIMD lanes empty.
_BYTES_PER_EDGE_CELL = 16  # A tile stores this much for each cell along its side.


@shows_options
def local_alignments(
    query: SequenceLike,
    target: SequenceLike,
    *,
    min_score: float | None = None,
    top: int | None = None,
    mode: str = "local",
    **options: Unpack[Options],
) -> Iterator[Alignment]:
    """Yield local alignments that share no pair of letters, best first (Waterman-Eggert).

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        min_score: Stop below this score.
        top: Stop after this many.
        mode: Only "local".
        **options: As for `Aligner`.

    Returns:
        A lazy iterator. Its first item is what `align` returns. Each later one is the best that
        uses no pair of letters of an earlier one. All score above 0.

    Raises:
        ValueError: An option is wrong, the matrix does not know a letter, or the table would have
            too many cells.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> [hit.target_start for hit in local_alignments("GATTACA", "GATTACAnnGATTACA", top=2)]
    [0, 9]
    """
    lowest = -math.inf if min_score is None else as_score("min_score", min_score)
    limit = None if top is None else min(as_count("top", top, least=1), sys.maxsize)
    solver = solver_of(aligner_for(mode, **options))
    if mode != "local":
        raise ValueError(f"local_alignments needs mode='local', not mode={mode!r}")
    query, target = solver.read_pair(query, target)
    if len(query) * len(target) > _MAX_CELLS:
        raise ValueError(
            f"local_alignments takes up to {_MAX_CELLS:,} cells, not {len(query):,} x "
            f"{len(target):,}: cut the sequences into overlapping pieces"
        )
    pair = encode_pair(solver.scheme, query, target)
    if solver.settings.gap_side == "left":
        found = _all_hits(solver, *pair)
    else:
        backward = _all_hits(solver, *map(reverse, pair))
        found = (mirrored(raw, len(query), len(target)) for raw in backward)
    hits = (make_alignment(raw, query, target, solver.scheme) for raw in found)
    good = itertools.takewhile(lambda hit: hit.score > 0 and hit.score >= lowest, hits)
    return (hit for hit in itertools.islice(good, limit))


def _all_hits(solver: Solver, query: Encoded, target: Encoded) -> Iterator[RawAlignment]:
    scheme, engine = solver.scheme, solver.engine
    if isinstance(engine, AnyGapEngine):
        gaps = engine.gaps_for(len(query), len(target), traces=True)
        return _hits_with_gap_function(engine, gaps, query, target)
    if solver.backend == "python":
        return _hits_by_refilling(scheme, query, target)
    return _hits_by_tiles(scheme, solver.backend, query, target)


class _BarredTable(Recurrence):
    """A table in which some cells cannot be entered with a pair of letters."""

    barred: frozenset[tuple[int, int]] = frozenset()

    def cell(self, i: int, j: int, diagonal: Cell, above: Cell, left: Cell) -> Cell:
        return super().cell(i, j, DEAD if (i, j) in self.barred else diagonal, above, left)


def _hits_by_refilling(scheme: Scheme, query: Encoded, target: Encoded) -> Iterator[RawAlignment]:
    """The reference algorithm: align, bar the pairs that were used, and fill the table again."""
    table = _BarredTable(scheme, codes_of(scheme, query), codes_of(scheme, target))
    while True:
        path = best_path(table)
        yield raw_alignment(table, path)
        table.barred = table.barred.union(paired_cells(path))


def _hits_with_gap_function(
    engine: AnyGapEngine, gaps: GapTable, query: Encoded, target: Encoded
) -> Iterator[RawAlignment]:
    barred = np.zeros((len(query) + 1, len(target) + 1), np.uint8)
    while True:
        yield engine.solve(gaps, query, target, traces=True, barred=barred)


def _hits_by_tiles(
    scheme: Scheme, backend: str, query: Encoded, target: Encoded
) -> Iterator[RawAlignment]:
    from pairalign.engine._native import Hits, NativeEngine

    side = _tile_side(len(query) * len(target), scheme.max_memory)
    hits = Hits(NativeEngine(scheme, backend), query, target, side)
    while True:
        yield hits.take()


def _tile_side(cells: int, max_memory: int) -> int:
    """Choose the tile size: small tiles are quicker to refill, and large ones store fewer edges."""
    within_budget = _BYTES_PER_EDGE_CELL * cells // max(max_memory, 1)
    # Beyond this side, one tile's traceback takes more memory than the edges save.
    least_memory = round(math.cbrt(_BYTES_PER_EDGE_CELL * cells / 2))
    return max(_MIN_TILE_SIDE, min(within_budget, least_memory))

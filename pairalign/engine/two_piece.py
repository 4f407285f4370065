"""`TwoPieceGap` on the SIMD kernels, which take any length in linear memory."""

import math
from typing import NamedTuple

from pairalign.engine.protocol import Engine
from pairalign.model.gap_costs import TwoPieceGap
from pairalign.model.gap_table import GapTables
from pairalign.model.options import Settings

_LARGEST_SCORE, _LARGEST_COST = 4000, 10_000  # as `pa_two_piece_scheme_new` needs


class TwoPiece(NamedTuple):
    """The engine for pairs that have letters on both sides."""

    engine: Engine
    settled_length: int  # No longer gap has a cost with further decimals.


def two_piece_engine(settings: Settings, tables: GapTables, backend: str) -> TwoPiece | None:
    """None if the kernels cannot take these settings, which then need the table of any gap cost."""
    gap = settings.gap
    is_whole_table = settings.band is None and settings.xdrop is None
    if type(gap) is not TwoPieceGap or not is_whole_table or backend in ("scalar", "python"):
        return None
    from pairalign.engine._native import NativeEngine

    # The piece with the lower first letter serves short gaps, and the other may never be cheaper.
    short, long = sorted([(gap.open1, gap.extend1), (gap.open2, gap.extend2)])
    is_affine = long[1] >= short[1]
    crossing = 0 if is_affine else (long[0] - short[0]) / (short[1] - long[1])
    if crossing > _LARGEST_COST or short[0] < short[1]:
        return None
    settled_length = math.ceil(crossing) + 2
    scheme = tables.up_to(settled_length).scheme
    scaled = [cost * scheme.scale for cost in (*short, *(short if is_affine else long))]
    costs = list(map(round, scaled))
    scores = [score for row in scheme.rows or [[scheme.match, scheme.mismatch]] for score in row]
    is_whole = scheme.whole and all(map(math.isclose, scaled, costs))
    if not is_whole or max(map(abs, scores)) > _LARGEST_SCORE or max(costs) > _LARGEST_COST:
        return None
    scheme = scheme._replace(gap_open=costs[2], gap_extend=costs[3])
    return TwoPiece(NativeEngine(scheme, backend, None if is_affine else costs[:2]), settled_length)

"""A gap function's values for one pair, scaled like the other scores."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.model.numbers import as_cost
from pairalign.model.options import GapFunction, Settings
from pairalign.model.scheme import Scheme, make_scheme

_MILLIONTHS = 10**6
_RELATIVE_TOLERANCE = 1e-14  # for rounding errors in the gap function's own arithmetic
_UNSCALABLE_UNIT = 1 / 3  # No power of ten makes this whole, so scores become float64.


class GapTable(NamedTuple):
    """The costs of all gaps up to some length, and the scheme whose units they are in."""

    scheme: Scheme
    costs: NDArray[np.float64]  # by length, from 0
    concave: bool  # whether the increments never grow


class GapTables:
    """Caches a gap function's values by length. A table never depends on earlier requests."""

    def __init__(self, settings: Settings, function: GapFunction) -> None:
        self._function = function
        self._values = np.zeros(1)
        self._scheme_in = functools.cache(functools.partial(_scheme_in, settings))
        self._latest = self._make(1)

    def up_to(self, longest: int) -> GapTable:
        """The table for a pair whose longer sequence has this many letters."""
        table = self._latest
        if len(table.costs) != max(longest, 1) + 1:
            self._latest = table = self._make(max(longest, 1))
        return table

    def _make(self, longest: int) -> GapTable:
        values = self._values  # This is never changed in place, so threads may share it.
        if len(values) <= longest:
            lengths = range(len(values), longest + 1)
            more = [as_cost(f"gap({length})", self._function(length)) for length in lengths]
            self._values = values = np.append(values, more)
        costs = values[: longest + 1]
        scheme = self._scheme_in(_unit_of(costs))
        if scheme.scale > 1 and costs.max() * scheme.scale * longest > 2**53:
            scheme = self._scheme_in(_UNSCALABLE_UNIT)
        if scheme.whole:
            costs = np.rint(costs * scheme.scale)
            longest_pair = min(scheme.longest_pair, 2**60 // max(int(costs.max()), 1))
            scheme = scheme._replace(longest_pair=longest_pair)
        increments = np.diff(costs[1:])
        slack = 0 if scheme.whole else _RELATIVE_TOLERANCE * costs[2:]
        concave = (increments - slack <= np.minimum.accumulate(increments + slack)).all()
        return GapTable(scheme, costs, bool(concave))


def _unit_of(costs: NDArray[np.float64]) -> float:
    """The largest decimal that divides 1 and all the costs, so 0.1 * 3 counts as 0.3."""
    fractions = costs - np.floor(costs)
    millionths = np.rint(fractions * _MILLIONTHS)
    if (abs(millionths / _MILLIONTHS - fractions) > _RELATIVE_TOLERANCE * costs).any():
        return _UNSCALABLE_UNIT
    return math.gcd(_MILLIONTHS, int(np.gcd.reduce(millionths.astype(np.int64)))) / _MILLIONTHS


def _scheme_in(settings: Settings, unit: float) -> Scheme:
    """A scheme whose scale suits `unit`. Its affine costs are NaN, as they must not be used."""
    scheme = make_scheme(settings._replace(gap_open=unit, gap_extend=unit))
    return scheme._replace(gap_open=math.nan, gap_extend=math.nan)

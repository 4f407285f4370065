"""Checking the numbers that users give, and scaling decimals to whole numbers."""

import math
import numbers
from collections.abc import Iterable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

MAX_PARAMETER = 10**15
_MAX_DECIMALS = 6
_MAX_SCALED_SCORE = 2**31


def as_score(name: str, value: object) -> int | float:
    """Check that option `name` is a finite number, and return it, as an int if it is whole."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not abs(cast(float, value)) <= MAX_PARAMETER:
        raise ValueError(f"{name} must be a finite number between -1e15 and 1e15, not {value!r}")
    # Going through the text keeps the 0.1 of a float32 from becoming 0.10000000149.
    number = float(str(value)) if isinstance(value, np.floating) else float(value)
    return int(number) if number.is_integer() else number


def as_cost(name: str, value: object) -> int | float:
    """Check that option `name` is a number of zero or more, and return it."""
    cost = as_score(name, value)
    if cost < 0:
        raise ValueError(f"{name} is a cost, and costs are positive here: use {-cost}, not {cost}")
    return cost


def as_count(name: str, value: object, least: int = 0) -> int:
    """Check that option `name` is a whole number of at least `least`, and return it."""
    if isinstance(value, float) and value.is_integer() and value >= 1e6:  # such as 1e9
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}")
    if int(value) < least:
        raise ValueError(f"{name} must be {least} or more, not {value}")
    return int(value)


def as_flag(name: str, value: object) -> bool:
    """Check that option `name` is True or False, and return it as a bool."""
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_switch(name: str, value: object) -> bool:
    """Return the truth of a bool, a number or None. Text is refused, as "no" would be true."""
    return bool(value) if isinstance(value, numbers.Real | None) else as_flag(name, value)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Make an array read-only, and return it."""
    array.setflags(write=False)
    return array


def common_scale(values: Iterable[float]) -> int | None:
    """The smallest factor that makes all the decimals whole, or None if none is small enough."""
    distinct = set(values)
    if all(value == int(value) for value in distinct):
        return 1
    unit: int = 10**_MAX_DECIMALS
    if any(round(value * unit) / unit != value for value in distinct):
        return None
    scale = unit // math.gcd(unit, *(round(value * unit) for value in distinct))
    return scale if max(map(abs, distinct)) * scale <= _MAX_SCALED_SCORE else None

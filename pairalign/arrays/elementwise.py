"""Arithmetic that takes Python's numbers or numpy's arrays, so that one formula serves both."""

from typing import Any

import numpy as np


def where(condition: Any, if_true: Any, if_false: Any) -> Any:
    """`np.where` for an array of conditions. For a single one, the chosen value as it is."""
    if isinstance(condition, np.ndarray):
        return np.where(condition, if_true, if_false)
    return if_true if condition else if_false


def minimum(one: Any, other: Any) -> Any:
    """The smaller of two numbers, or of each pair of them."""
    return where(one < other, one, other)


def maximum(one: Any, other: Any) -> Any:
    """The larger of two numbers, or of each pair of them."""
    return where(one > other, one, other)

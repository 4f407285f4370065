"""Gap costs that are a function of the gap's length."""

import dataclasses
import math

from pairalign.model.numbers import as_cost
from pairalign.model.options import GapFunction
from pairalign.pickles import stable_pickle


@stable_pickle
@dataclasses.dataclass(frozen=True)
class LogGap:
    """A gap of k letters costs `open + scale * ln(k)`. Pass it as `gap=`.

    Raises:
        ValueError, TypeError: A cost is not a number of zero or more.

    >>> round(LogGap(10, 2)(20), 2)
    15.99
    """

    open: float
    scale: float

    def __post_init__(self) -> None:
        _check_fields(self)

    def __call__(self, length: int) -> float:
        """The cost of a gap of this many letters."""
        return self.open + self.scale * math.log(length)


@stable_pickle
@dataclasses.dataclass(frozen=True)
class TwoPieceGap:
    """The cheaper of two affine costs, each `open + (k - 1) * extend`. Pass it as `gap=`.

    Raises:
        ValueError, TypeError: A cost is not a number of zero or more.

    >>> [TwoPieceGap(6, 2, 25, 1)(k) for k in (1, 10, 100)]
    [6, 24, 124]
    """

    open1: float
    extend1: float
    open2: float
    extend2: float

    def __post_init__(self) -> None:
        _check_fields(self)

    def __call__(self, length: int) -> float:
        """The cost of a gap of this many letters."""
        further = length - 1
        return min(self.open1 + further * self.extend1, self.open2 + further * self.extend2)


def _check_fields(cost: LogGap | TwoPieceGap) -> None:
    for field in dataclasses.fields(cost):
        object.__setattr__(cost, field.name, as_cost(field.name, getattr(cost, field.name)))


_GAP_CLASSES: dict[str, type[LogGap | TwoPieceGap]] = {"log": LogGap, "two-piece": TwoPieceGap}


def parse_gap(text: str) -> float | GapFunction:
    """Read a command line's number, `log:OPEN,SCALE` or `two-piece:O1,E1,O2,E2`."""
    name, colon, rest = text.partition(":")
    try:
        numbers = [float(word) for word in (rest if colon else name).split(",")]
    except ValueError:
        numbers = []
    kind = _GAP_CLASSES.get(name.lower())
    if kind and len(numbers) == len(dataclasses.fields(kind)):
        return kind(*numbers)
    if not colon and len(numbers) == 1:
        return as_cost("gap", numbers[0])
    raise ValueError(
        f"cannot read the gap cost {text!r}: use a number, log:OPEN,SCALE or two-piece:O1,E1,O2,E2"
    )


def gap_name(function: GapFunction) -> str:
    """Spell a built-in gap cost as `parse_gap` reads it. Any other is "custom function"."""
    for name, kind in _GAP_CLASSES.items():
        if type(function) is kind:
            return f"{name}:{','.join(map(str, vars(function).values()))}"
    return "custom function"

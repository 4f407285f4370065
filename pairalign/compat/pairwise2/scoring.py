"""The match and gap functions that the codes x, m, d and s stand for."""

from typing import Any

from pairalign.pickles import stable_pickle


@stable_pickle
class identity_match:
    """A match function: `match` for equal letters, else `mismatch`.

    >>> identity_match(2, -1)("A", "C")
    -1
    """

    def __init__(self, match: float = 1, mismatch: float = 0) -> None:
        self.match, self.mismatch = match, mismatch

    def __call__(self, charA: Any, charB: Any) -> float:
        """The score of two letters."""
        return self.match if charA == charB else self.mismatch


@stable_pickle
class dictionary_match:
    """A match function that looks pairs of letters up. It raises KeyError for a missing pair.

    Args:
        score_dict: A dict keyed by pairs, or a Biopython substitution matrix.
        symmetric: Read a missing pair backwards.

    >>> dictionary_match({("A", "C"): -2})("C", "A")
    -2
    """

    def __init__(self, score_dict: Any, symmetric: int = 1) -> None:
        self.score_dict, self.symmetric = score_dict, symmetric

    def __call__(self, charA: Any, charB: Any) -> Any:
        """The score of two letters."""
        as_given = not self.symmetric or (charA, charB) in self.score_dict
        return self.score_dict[(charA, charB) if as_given else (charB, charA)]


@stable_pickle
class affine_penalty:
    """A gap function: `open` for a gap's first letter and `extend` for each other one.

    Args:
        open, extend: Scores of zero or less.
        penalize_extend_when_opening: The first letter scores both.

    Raises:
        ValueError: A score is above 0, or the first letter costs less than a later one.

    >>> affine_penalty(-3, -1)(0, 4)
    -6
    """

    def __init__(self, open: float, extend: float, penalize_extend_when_opening: int = 0) -> None:
        if open > 0 or extend > 0:
            raise ValueError(f"gap scores must be zero or negative, not {open} and {extend}")
        if extend < open and not penalize_extend_when_opening:
            raise ValueError(f"opening a gap ({open}) must cost as much as extending it ({extend})")
        self.open, self.extend = open, extend
        self.penalize_extend_when_opening = penalize_extend_when_opening

    def __call__(self, index: int, length: int) -> float:
        """The score of a gap of `length` letters. Its position, `index`, makes no difference."""
        return calc_affine_penalty(
            length, self.open, self.extend, self.penalize_extend_when_opening
        )


def calc_affine_penalty(
    length: int, open: float, extend: float, penalize_extend_when_opening: int
) -> float:
    """The score of a gap of `length` letters; the other arguments are `affine_penalty`'s.

    >>> calc_affine_penalty(4, -3, -1, True)
    -7
    """
    if length <= 0:
        return 0.0
    extensions = length if penalize_extend_when_opening else length - 1
    return open + extend * extensions if extensions else open


def rint(x: float, precision: int = 1000) -> int:
    """A score rounded to 1 / `precision`, as an int. pairwise2 compares scores in this form."""
    return int(x * precision + 0.5)

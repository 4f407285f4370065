"""Biopython's settings as schemes for our engines, where there is such a scheme."""

import copy
from typing import Any

from pairalign.engine import choose_backend, make_engine
from pairalign.engine.protocol import RawAlignment
from pairalign.model import modes
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.matrix import Matrix
from pairalign.model.options import Options, resolve
from pairalign.model.scheme import DELETION, INSERTION, LAST_END, PAIR, Scheme, make_scheme
from pairalign.text.cigar import blocks_of

Corners = tuple[tuple[int, ...], tuple[int, ...]]  # positions in the target, and in the query

# Biopython's target is our query here, so its deletions are our insertions.
_END_GAPS = {
    "left_deletion": modes.FREE_QUERY_START,
    "right_deletion": modes.FREE_QUERY_END,
    "left_insertion": modes.FREE_TARGET_START,
    "right_insertion": modes.FREE_TARGET_END,
}
# Biopython's order of moves, keyed by whether the mode is local and whether gaps are linear.
# Local mode swaps the sequences, as Biopython's first end is the earliest in its target.
_TIES = {
    (False, True): (DELETION, INSERTION, PAIR),
    (False, False): (PAIR, INSERTION, DELETION),
    (True, True): (INSERTION, DELETION, PAIR),
    (True, False): (PAIR, DELETION, INSERTION),
}
_SMALLEST_EPSILON = 1e-9  # below this, Biopython's rounding errors decide its ties
_MOST_PLANS = 64

# Programs often make the same aligner anew for every pair.
_recent_plans: dict[tuple[Any, ...], "Plan"] = {}


class Plan:
    """An aligner's settings at one moment. Raises ValueError if our kernels cannot serve them."""

    def __init__(self, state: dict[str, Any], is_linear: bool) -> None:
        self.state = copy.deepcopy(state)
        self.is_local = state["mode"] == "local"
        has_matrix = "substitution_matrix" in state
        self.wildcard = b"" if has_matrix else (state["wildcard"] or "").encode()
        scheme = _scheme_of(state, self.is_local)
        scheme = scheme._replace(tie_order=(_TIES[self.is_local, is_linear],) * 3)
        self.engines = {}
        for strand in "+-":
            ends = scheme.ends if self.is_local else _free_ends(state, strand)
            if not is_linear and ends & (modes.FREE_QUERY_END | modes.FREE_TARGET_END):
                ends |= LAST_END
            self.engines[strand] = make_engine(scheme._replace(ends=ends), choose_backend(None))

    def corners(self, raw: RawAlignment, m: int, n: int, strand: str) -> Corners | None:
        """The coordinates of an engine's alignment, or None if it is no local hit."""
        score, i, _, j, _, cigar, _ = raw
        if self.is_local and score <= 0:
            return None
        points = [(i, j)]
        for length, operation in blocks_of(cigar):
            i += 0 if operation == "D" else length
            j += 0 if operation == "I" else length
            points.append((i, j))
        if self.is_local:
            in_query, in_target = zip(*points, strict=True)
        else:
            in_target, in_query = zip(*_with_overhangs(points, m, n), strict=True)
        return in_target, in_query if strand == "+" else tuple(n - j for j in in_query)


def plan_for(state: dict[str, Any], contents: bytes | None, is_linear: bool) -> Plan | None:
    """The plan for an aligner's state and its matrix's bytes, if there is one."""
    alphabet = getattr(state.get("substitution_matrix"), "alphabet", None)
    numbers = [value for name, value in state.items() if name != "substitution_matrix"]
    key = contents, repr(alphabet), *numbers
    plan = _recent_plans.get(key)
    if plan is None:
        if len(_recent_plans) >= _MOST_PLANS:
            _recent_plans.clear()
        try:
            plan = _recent_plans[key] = Plan(state, is_linear)
        except (ValueError, KeyError):  # Biopython before 1.86 has other keys
            return None
    return plan


def _with_overhangs(points: list[tuple[int, int]], m: int, n: int) -> list[tuple[int, int]]:
    """Reach both corners of the table, and merge each overhang with a gap that it continues."""
    for corner in (0, 0), (m, n):
        points.reverse()
        if points[-1] != corner:
            for axis in 0, 1:
                if len(points) > 1 and points[-2][axis] == points[-1][axis] == corner[axis]:
                    points.pop()
            points.append(corner)
    return points


def _gap_scores(state: dict[str, Any], kind: str) -> tuple[float, float]:
    return state[f"open_{kind}_score"], state[f"extend_{kind}_score"]


def _free_ends(state: dict[str, Any], strand: str) -> int:
    ends = 0
    for kind, flag in _END_GAPS.items():
        if _gap_scores(state, kind) != _gap_scores(state, "internal_insertion"):
            if _gap_scores(state, kind) != (0, 0):
                raise ValueError("end gaps are neither free nor like the others")
            ends |= flag
    gap_open, gap_extend = _gap_scores(state, "internal_insertion")
    if ends and gap_open > gap_extend:
        raise ValueError("short gaps beside a free end make ties that Biopython breaks otherwise")
    # On the reverse strand, left and right change places.
    return ends if strand == "+" else (ends & 3) << 2 | ends >> 2


def _scheme_of(state: dict[str, Any], is_local: bool) -> Scheme:
    gap_open, gap_extend = _gap_scores(state, "internal_insertion")
    if (gap_open, gap_extend) != _gap_scores(state, "internal_deletion"):
        raise ValueError("insertions and deletions score differently")
    options: Options = {"gap_open": -gap_open, "gap_extend": -gap_extend, "case_sensitive": True}
    array = state.get("substitution_matrix")
    if array is None:
        options["match"], options["mismatch"] = state["match_score"], state["mismatch_score"]
    elif hasattr(array, "alphabet"):
        given = Matrix.load(array)
        options["matrix"] = Matrix(given.alphabet, given.array.T) if is_local else given
    else:
        raise ValueError("the matrix has no alphabet")
    scheme = make_scheme(resolve(state["mode"], options))
    if not scheme.whole or not _SMALLEST_EPSILON <= state["epsilon"] < 0.5 / scheme.scale:
        raise ValueError("epsilon decides which scores are equal")
    if scheme.matrix is None:
        return scheme
    rows = {ord(letter): row for row, letter in enumerate(scheme.matrix.alphabet)}
    return scheme._replace(code_of=bytes(rows.get(byte, UNKNOWN) for byte in range(256)))

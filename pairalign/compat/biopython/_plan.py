"""Translating a Biopython aligner's settings into schemes for our engines, where possible."""

# Biopython has no annotations.
# mypy: allow-untyped-calls

import contextlib
import copy
import functools
import operator
from typing import Any

from pairalign.compat.biopython._core import Original
from pairalign.engine import choose_backend, make_engine
from pairalign.engine.protocol import AffineEngine
from pairalign.model import modes
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.matrix import Matrix
from pairalign.model.options import Options, resolve
from pairalign.model.scheme import (
    DELETION,
    INSERTION,
    LAST_END,
    MAX_LENGTH,
    PAIR,
    Scheme,
    make_scheme,
)
from pairalign.text.cigar import corners_of, with_end_gaps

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
_TIE_ORDERS = {
    (False, True): (DELETION, INSERTION, PAIR),
    (False, False): (PAIR, INSERTION, DELETION),
    (True, True): (INSERTION, DELETION, PAIR),
    (True, False): (PAIR, DELETION, INSERTION),
}
_MIN_EPSILON = 1e-9  # Below this, rounding errors decide Biopython's ties.
_MAX_CACHED_PLANS = 64
# Up to this many cells, Biopython's kernels are as quick as ours, even for the first alignment.
MAX_SMALL_TABLE_CELLS = 400

# Programs often make the same aligner anew for every pair.
_recent_plans: dict[tuple[Any, ...], "Plan"] = {}


class Plan:
    """A snapshot of an aligner's settings. `engines` is empty if our kernels cannot serve them."""

    has_free_ends = is_local = False
    scale = 1
    # The table size of the latest call whose caller read past the first alignment, or 0. It
    # predicts whether the next caller will need Biopython's table too.
    listed_cells = 0

    def __init__(self, state: dict[str, Any], algorithm: str | None) -> None:
        self.state = copy.deepcopy(state)
        self.engines: dict[str, AffineEngine] = {}
        # With linear gaps and other end gaps, Biopython's `score` can be below its `align`'s.
        self.score_may_be_wrong = algorithm == "Needleman-Wunsch" and any(
            value != state[name.replace(side, "internal")]
            for name, value in state.items()
            for side in ("left", "right")
            if side in name
        )
        is_linear = algorithm in ("Needleman-Wunsch", "Smith-Waterman")
        if is_linear or (algorithm or "").startswith("Gotoh"):
            with contextlib.suppress(ValueError, KeyError):  # Biopython before 1.86 has other keys.
                self.engines = self._make_engines(is_linear)

    def _make_engines(self, is_linear: bool) -> dict[str, AffineEngine]:
        self.is_local = self.state["mode"] == "local"
        scheme = _scheme_of(self.state, self.is_local)
        scheme = scheme._replace(tie_order=(_TIE_ORDERS[self.is_local, is_linear],) * 3)
        self.scale, self._longest_pair = scheme.scale, min(scheme.longest_pair, MAX_LENGTH)
        self._wildcard = b"" if scheme.matrix else (self.state["wildcard"] or "").encode()
        letters = scheme.matrix.alphabet.encode() if scheme.matrix else bytes(range(256))
        self._letters = letters.translate(None, self._wildcard)
        engines = {}
        for strand in "+-":
            ends = scheme.ends if self.is_local else _free_ends(self.state, strand)
            self.has_free_ends = bool(ends) and not self.is_local
            if not is_linear and ends & (modes.FREE_QUERY_END | modes.FREE_TARGET_END):
                ends |= LAST_END
            engines[strand] = make_engine(scheme._replace(ends=ends), choose_backend(None))
        return engines

    @functools.cached_property
    def original(self) -> Any:
        """A plain Biopython aligner with these settings."""
        aligner = Original()
        aligner.__setstate__(self.state)
        return aligner

    def serves(self, target: bytes, query: bytes) -> bool:
        """Whether `Paths` can take this pair: it is small, or the engines accept its letters."""
        if len(target) * len(query) <= MAX_SMALL_TABLE_CELLS:
            return True
        is_known = len(self._letters) == 256 or not (target + query).translate(None, self._letters)
        return is_known and len(target) + len(query) <= self._longest_pair

    def exact(self, score: float) -> float:
        """Biopython's score without its rounding errors."""
        return round(score * self.scale) / self.scale

    def score(self, target: bytes, query: bytes, strand: str) -> float | None:
        """The best score, or None if the engines do not take the pair."""
        if not self.engines or (self._wildcard and self._wildcard in target + query):
            return None
        engine = self.engines[strand]
        score = engine.score(query, target) if self.is_local else engine.score(target, query)
        return None if score is None else float(score)

    def first_alignment(
        self, target: bytes, query: bytes, strand: str
    ) -> tuple[float, Corners | None]:
        """The score and the first path of a pair. The path is None if there is no local hit."""
        engine, m, n = self.engines[strand], len(target), len(query)
        raw = engine.align(query, target) if self.is_local else engine.align(target, query)
        assert raw is not None
        score, i, i_end, j, j_end, cigar, _ = raw
        if not self.is_local:
            in_target, in_query = corners_of(
                with_end_gaps(cigar, (i, j), (m - i_end, n - j_end)), 0, 0
            )
        elif score > 0:
            in_query, in_target = corners_of(cigar, i, j)
        else:
            return float(score), None
        if strand == "-":
            in_query = [n - position for position in in_query]
        return float(score), (tuple(in_target), tuple(in_query))


def plan_for(aligner: Any, contents: bytes | None) -> Plan:
    """The plan for an aligner's current settings. `contents` holds the bytes of its matrix."""
    try:
        numbers = _settings_of(aligner)
    except ValueError:  # The aligner has a gap function.
        return _NO_PLAN
    alphabet = None if contents is None else getattr(aligner.substitution_matrix, "alphabet", None)
    key = numbers, contents, alphabet if isinstance(alphabet, str | None) else repr(alphabet)
    plan = _recent_plans.get(key)
    if plan is None:
        if len(_recent_plans) >= _MAX_CACHED_PLANS:
            _recent_plans.clear()
        plan = _recent_plans[key] = Plan(Original.__getstate__(aligner), aligner.algorithm)
    return plan


def plan_for_defaults() -> Plan:
    """The plan for an aligner with default settings, which saves reading them."""
    return _recent_plans.get(()) or _recent_plans.setdefault((), plan_for(Original(), None))


_NO_PLAN = Plan({}, None)
_settings_of = operator.attrgetter(*Original().__getstate__())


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
    # On the reverse strand, the two start bits and the two end bits change places.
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
    if not scheme.whole or not _MIN_EPSILON <= state["epsilon"] < 0.5 / scheme.scale:
        raise ValueError("epsilon decides which scores are equal")
    if scheme.matrix is None:
        return scheme
    rows = {ord(letter): row for row, letter in enumerate(scheme.matrix.alphabet)}
    return scheme._replace(code_of=bytes(rows.get(byte, UNKNOWN) for byte in range(256)))

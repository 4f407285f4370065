"""The whole table of `Recurrence`, filled with numpy one anti-diagonal at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.engine.reference.recurrence import NO_PATH, Recurrence
from pairalign.explore.codes import Substitution, code_array, substitution_of
from pairalign.model import modes
from pairalign.model.encoding import SequenceLike, encode_pair
from pairalign.model.scheme import DELETION, INSERTION, PAIR

MAX_CELLS = 10_000_000
MAX_LETTERS = 200_000  # in the two sequences, as each letter adds an anti-diagonal to loop over

MOVES = (PAIR, INSERTION, DELETION)
STEPS = ((1, 1), (1, 0), (0, 1))  # the query and target letters of each move
# In a set of moves, each has the bit 1 << move. This bit says that an alignment starts here.
STARTS = 1 << len(MOVES)

_CELLS_A_BLOCK = 1 << 15
_EXACT_IN_FLOATS = 2**53


class Grid:
    """The three layers of one pair's table, in the scheme's units, and their ties.

    Attributes:
        layers: By move, row and column.
        is_reached: Likewise, whether that move into the cell earns the layer's score.
        choices: For the move that leaves a cell, the set of best ways to have reached the cell.
        best: The optimal score.
        is_end: Where an alignment may end with that score.
    """

    def __init__(self, aligner: Aligner, query: SequenceLike, target: SequenceLike) -> None:
        if aligner.gap_function is not None:
            raise ValueError(
                "tables and lists of all optima need linear or affine gaps, not a gap function: "
                "give gap_open and gap_extend, or use align() for one best alignment"
            )
        self.scheme = scheme = solver_of(aligner).scheme
        self.query, self.target = solver_of(aligner).read_pair(query, target)
        self.m, self.n = len(self.query), len(self.target)
        check_size(self.m, self.n)
        encoded = encode_pair(scheme, self.query, self.target)
        self._query_codes, self._target_codes = (code_array(scheme, each) for each in encoded)
        self.recurrence = Recurrence(
            scheme, self._query_codes.tolist(), self._target_codes.tolist()
        )
        self._dtype = self._exact_type()
        substitution = substitution_of(scheme, self._dtype)
        self._may_start = self._free_cells(
            modes.ANY_START, modes.FREE_QUERY_START, modes.FREE_TARGET_START
        )
        may_end = self._free_cells(modes.ANY_END, modes.FREE_QUERY_END, modes.FREE_TARGET_END)
        may_end = may_end[::-1, ::-1]

        self.layers = self._fill(substitution)
        scores = self.layers.max(axis=0)
        best = scores.max(where=may_end, initial=NO_PATH)
        self.best: float = int(best) if scheme.whole else float(best)
        self.is_end: NDArray[np.bool_] = may_end & (scores == best)
        self.choices = np.empty(self.layers.shape, np.uint8)
        self.is_reached = np.empty(self.layers.shape, bool)
        height = max(1, _CELLS_A_BLOCK // (self.n + 1))
        for first in range(0, self.m + 1, height):
            self._find_ties(substitution, scores, first, min(first + height, self.m + 1))

    def layer_scores(self) -> NDArray[np.float64]:
        """The layers in the user's units."""
        return np.asarray(self.layers, np.float64) / self.scheme.scale

    def cell_scores(self) -> NDArray[Any]:
        """The best of each cell's layers in the user's units, as integers if all must be whole."""
        scheme, best = self.scheme, self.layers.max(axis=0)
        reaches_every_cell = scheme.band is None and scheme.xdrop is None
        if isinstance(scheme.unscaled(self.best), int) and reaches_every_cell:
            return np.asarray(best, np.int64)
        return np.asarray(best, np.float64) / scheme.scale

    def _exact_type(self) -> type:
        """Floats, whose -inf means "no path", or Python's integers where floats would round."""
        scheme = self.scheme
        numbers = [scheme.match, scheme.mismatch, scheme.gap_open, scheme.gap_extend]
        largest = max(map(abs, set(numbers).union(*scheme.rows)))
        # A path has at most m + n moves, and weighing a tie subtracts one more gap cost.
        rounds = scheme.whole and largest * (self.m + self.n + 1) >= _EXACT_IN_FLOATS
        return object if rounds else np.float64

    def _free_cells(self, anywhere: int, in_query: int, in_target: int) -> NDArray[np.bool_]:
        """Where these flags let an alignment start. For its end, flip both axes of the result."""
        ends = self.scheme.ends
        free = np.full((self.m + 1, self.n + 1), bool(ends & anywhere))
        free[:, 0] |= bool(ends & in_query)
        free[0, :] |= bool(ends & in_target)
        free[0, 0] = True
        return free

    def _fill(self, substitution: Substitution) -> NDArray[Any]:
        """The layers, by the same operations as `Recurrence.cell` so that even rounding agrees."""
        scheme, m, n = self.scheme, self.m, self.n
        # A dead row above and a dead column to the left spare the edges a case of their own.
        width = n + 2
        padded: NDArray[Any] = np.full((3, m + 2, width), NO_PATH, self._dtype)
        cells = padded.reshape(3, -1)
        floors: NDArray[Any] = np.array([NO_PATH, 0], self._dtype)
        may_start = np.pad(self._may_start, (1, 0)).reshape(-1)
        query, target = np.pad(self._query_codes, (1, 0)), np.pad(self._target_codes[::-1], (0, 1))
        padded[PAIR, 1, 1] = peak = 0
        for diagonal in range(1, m + n + 1):
            rows = self.recurrence.rows(diagonal)
            if not rows:
                continue
            # In the flattened table, the cells of an anti-diagonal lie width - 1 apart.
            first = (rows.start + 1) * width + diagonal - rows.start + 1
            stop = first + (len(rows) - 1) * (width - 1) + 1
            here = slice(first, stop, width - 1)
            corner = cells[:, first - width - 1 : stop - width - 1 : width - 1].copy()
            beside = cells[:, first - width : stop - 1 : width - 1].copy()
            above, left = beside[:, :-1], beside[:, 1:]
            letters = (
                query[rows.start : rows.stop],
                target[n - diagonal + rows.start :][: len(rows)],
            )

            pair = corner.max(axis=0) + substitution(*letters)
            pair = np.maximum(pair, floors.take(may_start[here]))
            insertion = np.maximum(
                above[INSERTION] - scheme.gap_extend,
                np.maximum(above[PAIR], above[DELETION]) - scheme.gap_open,
            )
            deletion = np.maximum(
                left[DELETION] - scheme.gap_extend,
                np.maximum(left[PAIR], left[INSERTION]) - scheme.gap_open,
            )
            front = np.array((pair, insertion, deletion))
            if scheme.xdrop is not None:
                best = front.max(axis=0)
                front[:, best < peak - scheme.xdrop] = NO_PATH
                peak = max(peak, best.max())
            cells[:, here] = front
        return padded[:, 1:, 1:]

    def _find_ties(
        self, substitution: Substitution, scores: NDArray[Any], first: int, stop: int
    ) -> None:
        """Fill these rows of `is_reached` and `choices`, weighing the moves as `Walk.step` does."""
        scheme, layers = self.scheme, self.layers[:, first:stop]
        # The pair layer also holds the 0 of a fresh start, which no pair of letters need have made.
        is_start = self._may_start[first:stop] & (layers[PAIR] == 0)
        is_reached = self.is_reached[:, first:stop]
        is_reached[:] = layers > NO_PATH
        is_pair, edge = is_reached[PAIR], int(first == 0)
        before = slice(first + edge - 1, stop - 1)
        gains = substitution(self._query_codes[before, None], self._target_codes)
        is_pair[edge:, 1:] &= scores[before, :-1] + gains == layers[PAIR, edge:, 1:]
        is_pair[:edge] = is_pair[:, 0] = False
        bits = (
            is_start * np.uint8(STARTS) | is_pair * np.uint8(1 << PAIR),
            np.uint8(1 << INSERTION),
            np.uint8(1 << DELETION),
        )
        for leaving in MOVES:
            costs = [scheme.gap_extend if move == leaving else scheme.gap_open for move in MOVES]
            worth = layers if leaving == PAIR else layers - np.array(costs)[:, None, None]
            highest = worth.max(axis=0)
            pair, insertion, deletion = ((worth[move] == highest) * bits[move] for move in MOVES)
            self.choices[leaving, first:stop] = (pair | insertion | deletion) * (highest > NO_PATH)


def check_size(m: int, n: int) -> None:
    """Refuse a pair beyond the limits of a whole table."""
    if (m + 1) * (n + 1) > MAX_CELLS or m + n > MAX_LETTERS:
        raise ValueError(
            f"sequences of {m:,} and {n:,} letters are too long for a whole table, whose limits "
            f"are {MAX_CELLS:,} cells and {MAX_LETTERS:,} letters: use align for one best "
            "alignment, a dot plot for an overview, or cut out the stretches of interest"
        )

"""The whole dynamic-programming table of a pair, filled with numpy by anti-diagonals."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.engine.reference.recurrence import NO_PATH, Recurrence
from pairalign.explore.codes import Substitution, code_arrays, substitution_of
from pairalign.model import modes
from pairalign.model.encoding import Plain, SequenceLike
from pairalign.model.scheme import DELETION, INSERTION, PAIR, Scheme

MAX_CELLS = 10_000_000
# The limit on both lengths together. Each letter adds an anti-diagonal, and so a turn of the loop.
MAX_LETTERS = 200_000

MOVES = (PAIR, INSERTION, DELETION)
STEPS = ((1, 1), (1, 0), (0, 1))  # The query and target letters that each move consumes.
# A set of moves is a bit mask, with `1 << move` for each. This extra bit marks an alignment's
# start.
STARTS = 1 << len(MOVES)

_CELLS_PER_BLOCK = 1 << 15
_MAX_EXACT_FLOAT = 2**53


# Released pickles of `Table` name this class and hold its public attributes.
class Grid:
    """Gotoh's three layers for one pair, in the scheme's units, with every tied move.

    Attributes:
        layers: The scores, indexed by the last move, the row and the column.
        is_reached: Indexed like `layers`. Whether that move into the cell gives the layer's score.
        choices: Indexed by the move that leaves a cell. The set of optimal moves into that cell.
        best: The optimal score.
        is_end: For each cell, whether an optimal alignment ends there.
    """

    def __init__(self, scheme: Scheme, query: Plain, target: Plain) -> None:
        self.scheme, self.query, self.target = scheme, query, target
        self.m, self.n = len(self.query), len(self.target)
        check_size(self.m, self.n)
        self._query_codes, self._target_codes = code_arrays(scheme, query, target)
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
        height = max(1, _CELLS_PER_BLOCK // (self.n + 1))
        for first in range(0, self.m + 1, height):
            self._find_ties(substitution, scores, first, min(first + height, self.m + 1))

    def layer_scores(self) -> NDArray[np.float64]:
        """The layers in the user's units."""
        return np.asarray(self.layers, np.float64) / self.scheme.scale

    def cell_scores(self) -> NDArray[Any]:
        """Each cell's best score in the user's units: int64 if all are whole, else float64."""
        scheme, best = self.scheme, self.layers.max(axis=0)
        reaches_every_cell = scheme.band is None and scheme.xdrop is None
        if isinstance(scheme.unscaled(self.best), int) and reaches_every_cell:
            return np.asarray(best, np.int64)
        return np.asarray(best, np.float64) / scheme.scale

    def _exact_type(self) -> type:
        """The type to compute in: float64, or Python's integers if floats would round."""
        scheme = self.scheme
        numbers = [scheme.match, scheme.mismatch, scheme.gap_open, scheme.gap_extend]
        largest = max(map(abs, set(numbers).union(*scheme.rows)))
        # A path has at most m + n moves, and comparing tied moves subtracts one more gap cost.
        rounds = scheme.whole and largest * (self.m + self.n + 1) >= _MAX_EXACT_FLOAT
        return object if rounds else np.float64

    def _free_cells(self, anywhere: int, in_query: int, in_target: int) -> NDArray[np.bool_]:
        """The cells where these mode flags allow a start. For ends, flip both axes."""
        ends = self.scheme.ends
        free = np.full((self.m + 1, self.n + 1), bool(ends & anywhere))
        free[:, 0] |= bool(ends & in_query)
        free[0, :] |= bool(ends & in_target)
        free[0, 0] = True
        return free

    def _fill(self, substitution: Substitution) -> NDArray[Any]:
        """Fill the layers with the operations of `Recurrence.cell`, so that floats round alike."""
        scheme, m, n = self.scheme, self.m, self.n
        # An extra row above and column to the left hold NO_PATH, so edges need no special case.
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
            query_codes = query[rows.start : rows.stop]
            target_codes = target[n - diagonal + rows.start :][: len(rows)]

            pair = corner.max(axis=0) + substitution(query_codes, target_codes)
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
        """Fill these rows of `is_reached` and `choices`, comparing moves as `Walk.step` does."""
        scheme, layers = self.scheme, self.layers[:, first:stop]
        # A 0 in the pair layer may mean that an alignment starts here, with no pair before it.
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
            candidates = layers if leaving == PAIR else layers - np.array(costs)[:, None, None]
            highest = candidates.max(axis=0)
            pair, insertion, deletion = (
                (candidates[move] == highest) * bits[move] for move in MOVES
            )
            self.choices[leaving, first:stop] = (pair | insertion | deletion) * (highest > NO_PATH)


def grid_for(aligner: Aligner, query: SequenceLike, target: SequenceLike) -> Grid:
    """Read a user's pair of sequences, and fill its table."""
    if aligner.gap_function is not None:
        raise ValueError(
            "tables and lists of all optima need linear or affine gaps, not a gap function: "
            "give gap_open and gap_extend, or use align() for one best alignment"
        )
    solver = solver_of(aligner)
    return Grid(solver.scheme, *solver.read_pair(query, target))


def check_size(m: int, n: int) -> None:
    """Raise a ValueError if a pair of these lengths is too large for a whole table."""
    if (m + 1) * (n + 1) > MAX_CELLS or m + n > MAX_LETTERS:
        raise ValueError(
            f"sequences of {m:,} and {n:,} letters are too long for a whole table, whose limits "
            f"are {MAX_CELLS:,} cells and {MAX_LETTERS:,} letters: use align for one best "
            "alignment, a dot plot for an overview, or cut out the stretches of interest"
        )

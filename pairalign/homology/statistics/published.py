"""Recognising the scoring schemes whose parameters NCBI has published for BLAST."""

import functools
import math
import os

import numpy as np

from pairalign.homology.statistics.background import AMINO_ACIDS, BASES, Background, standard_part
from pairalign.homology.statistics.gumbel import Line, Statistics
from pairalign.homology.statistics.ungapped import solve_ungapped
from pairalign.model.matrix import Matrix

_Rows = dict[str, list[float]]  # keyed by gap costs such as "11/1", or by "ungapped"

_EVEN_SCORES_ONLY = {"2/-7", "2/-5", "2/-3", "3/-4"}


def published(background: Background, gap_open: float, gap_extend: float) -> Statistics | None:
    """BLAST's parameters, if the scheme is one of BLAST's or a multiple of one; else None."""
    existence = gap_open - gap_extend  # BLAST charges an extension for the first letter too.
    if background.matrix.alphabet == AMINO_ACIDS:
        return _protein(background.matrix, existence, gap_extend)
    if background.matrix.alphabet == BASES:
        return _nucleotide(background, existence, gap_extend)
    return None


def _protein(matrix: Matrix, existence: float, extension: float) -> Statistics | None:
    for name, rows in _read_table("protein.txt").items():
        unit = _scale_factor(matrix, standard_part(Matrix.load(f"{name}-BLAST"), "protein"))
        if unit and (row := _row_for(rows, existence / unit, extension / unit)):
            lambda_, k, a, alpha, sigma = row
            ungapped_a, ungapped_alpha = rows["ungapped"]
            bend = 2 * (existence + extension)
            span = Line.bending(ungapped_a / unit, a / unit, bend)
            variance = Line.bending(ungapped_alpha / unit, alpha / unit, bend)
            covariance = Line.bending(ungapped_alpha / unit, sigma / unit, bend)
            return Statistics(lambda_ / unit, k, "published", span, variance, covariance)
    return None


def _nucleotide(background: Background, existence: float, extension: float) -> Statistics | None:
    for name, rows in _read_table("nucleotide.txt").items():
        reward, penalty = _parse_pair(name)
        listed = Matrix(BASES, np.where(np.eye(4, dtype=bool), reward, penalty))
        if not (unit := _scale_factor(background.matrix, listed)):
            continue
        ungapped = solve_ungapped(background)
        least_existence, least_extension, k, intercept = rows["ungapped"]
        if row := _row_for(rows, existence / unit, extension / unit):
            lambda_, k, span = row[0] / unit, row[1], Line(row[2] / unit, row[3])
        elif min(existence / unit - least_existence, extension / unit - least_extension) > -1e-9:
            lambda_, span = ungapped.lambda_, Line(ungapped.length, intercept)
        else:
            return None
        # No variance is published. It starts to grow at the same score as the span does.
        slope = ungapped.variance_at(span.slope)
        variance = Line(slope, slope * span.intercept / span.slope)
        step = 2 * unit if name in _EVEN_SCORES_ONLY else 0.0
        return Statistics(lambda_, k, "published", span, variance, variance, step)
    return None


def _scale_factor(matrix: Matrix, listed: Matrix) -> float | None:
    """The positive factor that turns the listed scores into the matrix's, if there is one."""
    unit = float(matrix.array[0, 0] / listed.array[0, 0])
    is_multiple = unit > 0 and np.allclose(matrix.array / unit, listed.array, rtol=0, atol=1e-9)
    return unit if is_multiple else None


def _row_for(rows: _Rows, existence: float, extension: float) -> list[float] | None:
    for costs, row in rows.items():
        if costs != "ungapped" and math.dist(_parse_pair(costs), (existence, extension)) < 1e-9:
            return row
    return None


def _parse_pair(text: str) -> list[float]:
    return [float(number) for number in text.split("/")]


@functools.cache
def _read_table(file_name: str) -> dict[str, _Rows]:
    """Read a file of parameters. A line with one field names a scheme, and its rows follow."""
    table: dict[str, _Rows] = {}
    rows: _Rows = {}
    with open(os.path.join(os.path.dirname(__file__), file_name), encoding="ascii") as file:
        for line in file:
            match line.partition("#")[0].split():
                case [name]:
                    rows = table[name] = {}
                case [costs, *numbers]:
                    rows[costs] = [float(number) for number in numbers]
    return table

"""Scoring a given alignment of two or more rows."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.explore.codes import code_arrays, substitution_of
from pairalign.functions import aligner_for
from pairalign.model.encoding import Plain, SequenceLike, plain
from pairalign.model.help import shows_options
from pairalign.model.numbers import as_cost
from pairalign.model.options import Options
from pairalign.model.scheme import DELETION, INSERTION, PAIR
from pairalign.sequences.database import as_batch


class _Row(NamedTuple):
    name: str
    letters: Plain
    is_letter: NDArray[np.bool_]  # for each column


@shows_options
def rescore(
    aligned_query: SequenceLike,
    aligned_target: SequenceLike,
    *,
    mode: str = "local",
    **options: Unpack[Options],
) -> int | float:
    """The score of an alignment that is given as two rows.

    Args:
        aligned_query, aligned_target: Sequences with `-` for each gap, or None among tokens.
        mode: Any mode. It does not change the score, as every column counts.
        **options: As for `Aligner`.

    Returns:
        An int when all the scoring parameters are whole numbers, else a float.

    Raises:
        ValueError: An option is wrong, the matrix does not know a letter, the rows differ in
            length, or a gap faces a gap.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> rescore("CAATA", "CA-TC", match=2, mismatch=-1, gap=2)
    3
    """
    aligner = aligner_for(mode, **options)
    query = _read_row(plain(aligned_query, "the query"), "the query")
    target = _read_row(plain(aligned_target, "the target"), "the target")
    _check_lengths([query, target])
    is_empty = ~(query.is_letter | target.is_letter)
    if is_empty.any():
        raise ValueError(
            f"column {is_empty.argmax()} (counting from 0) has a gap against a gap: remove it, "
            "or use the sum of pairs for rows of a multiple alignment"
        )
    return _score_all_pairs(aligner, [query, target])


@shows_options
def sum_of_pairs(
    rows: Iterable[SequenceLike], *, mode: str = "local", **options: Unpack[Options]
) -> int | float:
    """The sum of `rescore` over all pairs of rows, with the earlier row as the query.

    A column where both rows of a pair have a gap scores 0, and does not interrupt a gap.

    Args:
        rows: The rows of a multiple alignment, with `-` for each gap, or None among tokens.
        mode: Any mode. It does not change the score, as every column counts.
        **options: As for `Aligner`.

    Returns:
        An int when all the scoring parameters are whole numbers, else a float.

    Raises:
        ValueError: An option is wrong, the matrix does not know a letter, the rows differ in
            length, or there are fewer than two.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> sum_of_pairs(["CAATA", "CA-TC", "TAATA"], match=2, mismatch=-1, gap=2)
    10
    """
    aligner = aligner_for(mode, **options)
    given = as_batch(rows, "aligned")
    if len(given) < 2:
        raise ValueError(f"a sum of pairs needs two rows or more, not {len(given)}")
    read = [_read_row(row, given.name("row", index)) for index, row in enumerate(given)]
    _check_lengths(read)
    return _score_all_pairs(aligner, read)


def score_and_positives(
    aligner: Aligner, query: Plain, target: Plain, columns: str
) -> tuple[int | float, int]:
    """The score and positives of a global alignment, given as a CIGAR operation per column."""
    kinds, scheme = np.frombuffer(columns.encode(), np.uint8), solver_of(aligner).scheme
    in_query, in_target = kinds != ord("D"), kinds != ord("I")
    query_codes, target_codes = code_arrays(scheme, query, target)
    pair_scores = substitution_of(scheme, np.float64)(
        query_codes[in_target[in_query]], target_codes[in_query[in_target]]
    )
    rows = [_Row("the query", query, in_query), _Row("the target", target, in_target)]
    return _score_all_pairs(aligner, rows), int((pair_scores > 0).sum())


def _read_row(row: Plain, name: str) -> _Row:
    gap = "-" if isinstance(row, str) else ord("-") if isinstance(row, bytes) else None
    is_letter = [letter != gap for letter in row]
    kept: Any = itertools.compress(row, is_letter)
    letters = "".join(kept) if isinstance(row, str) else type(row)(kept)
    return _Row(name, letters, np.array(is_letter, bool))


def _check_lengths(rows: list[_Row]) -> None:
    for row in rows:
        if len(row.is_letter) != len(rows[0].is_letter):
            raise ValueError(
                f"aligned rows must be equally long, but {rows[0].name} has "
                f"{len(rows[0].is_letter):,} columns and {row.name} has {len(row.is_letter):,}"
            )


def _score_all_pairs(aligner: Aligner, rows: list[_Row]) -> int | float:
    scheme = solver_of(aligner).scheme
    dtype = np.int64 if scheme.whole else np.float64
    substitution = substitution_of(scheme, dtype)
    gap_function = aligner.gap_function
    scaled_total: float = 0
    function_costs: float = 0
    for query, target in itertools.combinations(rows, 2):
        roles = f"{query.name} without its gaps", f"{target.name} without its gaps"
        query_codes, target_codes = code_arrays(scheme, query.letters, target.letters, roles)
        moves = np.where(query.is_letter, np.where(target.is_letter, PAIR, INSERTION), DELETION)
        moves = moves[query.is_letter | target.is_letter]
        opens = np.diff(moves, prepend=-1) != 0
        columns = np.zeros(len(moves), dtype)
        if gap_function is None:
            columns -= np.where(opens, scheme.gap_open, scheme.gap_extend)
        else:
            lengths = np.diff(np.flatnonzero(opens), append=len(moves))[moves[opens] != PAIR]
            function_costs += sum(as_cost(f"gap({k})", gap_function(k)) for k in lengths.tolist())
        columns[moves == PAIR] = substitution(
            query_codes[target.is_letter[query.is_letter]],
            target_codes[query.is_letter[target.is_letter]],
        )
        if len(columns):  # Unlike sum, cumsum adds in order, so floats round as in the aligner.
            scaled_total += columns.cumsum()[-1].item()
    return scheme.unscaled(scaled_total) - function_costs

"""The identity of every sequence with every other."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.alignments import Alignments
from pairalign.model.user_warnings import warn_once
from pairalign.parallel.found_pairs import Pairs
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import align_pairs, pair_cost
from pairalign.sequences.batch import SequenceBatch

_MAX_CELLS, _MAX_PAIRS = 4e10, 16384  # of a batch, which bound the alignments held at once
_LOW_COVERAGE = 50  # percent


def identity_square(
    job: Job, strands: Sequence[SequenceBatch], sequences: SequenceBatch, is_symmetric: bool
) -> NDArray[np.float64]:
    """Each pair's identity on the best-scoring of `strands`, which are the sequences as queries.

    Where the score is symmetric, each pair is aligned once, the earlier one as the query.
    """
    job.check(sequences, sequences, 0)
    count = len(sequences)
    table = np.zeros((count, count))
    job.workers.expect(float(sequences.residues) ** 2 * len(strands) / (1 + is_symmetric))
    batches = _batches(sequences, is_symmetric)
    for cells, identities in _identities(job, strands, sequences, batches):
        table[cells] = identities
    return np.maximum(table, table.T) if is_symmetric else table


def listed_identities(
    job: Job, strands: Sequence[SequenceBatch], sequences: SequenceBatch, pairs: Pairs
) -> NDArray[np.float64]:
    """The identity of each of these pairs, on the best-scoring of `strands`."""
    parts = (slice(at, at + _MAX_PAIRS) for at in range(0, len(pairs.scores), _MAX_PAIRS))
    batches = ((pairs.query_indices[part], pairs.target_indices[part]) for part in parts)
    return np.concatenate([[], *(own for _, own in _identities(job, strands, sequences, batches))])


def _identities(
    job: Job,
    strands: Sequence[SequenceBatch],
    sequences: SequenceBatch,
    batches: Iterable[tuple[NDArray[Any], ...]],
) -> Iterator[tuple[tuple[NDArray[Any], ...], NDArray[np.float64]]]:
    """Each batch of rows and columns, with its identities. At the end it may warn."""
    pairs_by_coverage, count = np.zeros(101, np.int64), 0
    for rows, columns in batches:
        targets, by_strand = sequences.take(columns), []
        for strand in strands:
            queries = strand.take(rows)
            found = align_pairs(job, queries, targets)
            by_strand.append((found.scores, found.identities, _coverages(found, queries, targets)))
        scores, identities, coverages = np.transpose(by_strand, (1, 0, 2))
        best = scores.argmax(axis=0), np.arange(len(rows))
        yield (rows, columns), identities[best]
        count += int(np.count_nonzero(rows != columns))
        counted = np.not_equal(rows, columns) & (identities[best] > 0)
        pairs_by_coverage += np.bincount(coverages[best][counted].astype(int), minlength=101)
    job.workers.hide_bar()
    _warn_of_low_coverage(pairs_by_coverage, count)


def _batches(sequences: SequenceBatch, is_symmetric: bool) -> Iterator[tuple[NDArray[Any], ...]]:
    """The rows and the columns of the cells to fill."""
    count = len(sequences)
    most = min(int(_MAX_CELLS / pair_cost(*[sequences.lengths.mean() + 1] * 2)) + 1, _MAX_PAIRS)
    for first in range(0, count * count, most):
        rows, columns = np.divmod(np.arange(first, min(first + most, count * count)), count)
        if (is_filled := (rows <= columns) | (not is_symmetric)).any():
            yield rows[is_filled], columns[is_filled]


def _coverages(
    found: Alignments, queries: SequenceBatch, targets: SequenceBatch
) -> NDArray[np.int64]:
    """The aligned percentage of whichever sequence is covered better."""
    percentages: NDArray[np.int64] = np.maximum(
        100 * (found.query_ends - found.query_starts) // np.maximum(queries.lengths, 1),
        100 * (found.target_ends - found.target_starts) // np.maximum(targets.lengths, 1),
    )
    return percentages


def _warn_of_low_coverage(pairs_by_coverage: NDArray[np.int64], pairs: int) -> None:
    running = pairs_by_coverage[:_LOW_COVERAGE].cumsum()
    if low := int(running[-1]):
        median = int(running.searchsorted(low / 2))
        warn_once(
            f"in {low:,} of {pairs:,} pairs the identity is that of an alignment which covers "
            f"under half of either sequence (median coverage {median or 'below 1'}%): "
            "for the identity of whole sequences, pass --mode global"
        )

"""The identity of every sequence with every other."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pairalign.alignments import Alignments
from pairalign.batch.job import Job
from pairalign.batch.named import batched
from pairalign.batch.pairs import align_pairs, pair_cost
from pairalign.model.cautions import warn_once
from pairalign.model.collection import Collection

_LIMITS = 1e10, 16384  # A batch's most cells and pairs, which bound the alignments held at once.
_LOW_COVERAGE = 50  # percent


def identity_square(
    job: Job, strands: Sequence[Collection], sequences: Collection, is_symmetric: bool
) -> NDArray[np.float64]:
    """Each pair's identity on the best-scoring of `strands`, which are the sequences as queries.

    Where the score is symmetric, each pair is aligned once, the earlier one as the query.
    """
    job.check(sequences, sequences, 0)
    count, members = len(sequences), list(sequences)
    stranded_members = [list(strand) for strand in strands]
    table = np.zeros((count, count))
    pairs_by_coverage = np.zeros(101, np.int64)
    job.workers.expect(float(sequences.residues) ** 2 * len(strands) / (1 + is_symmetric))
    cells = ((i, j) for i in range(count) for j in range(i if is_symmetric else 0, count))
    for batch in batched(cells, lambda at: pair_cost(*(len(members[k]) for k in at)), *_LIMITS):
        rows, columns = zip(*batch, strict=True)
        targets = Collection.of([members[column] for column in columns], "target")
        by_strand = []
        for own in stranded_members:
            queries = Collection.of([own[row] for row in rows], "query")
            found = align_pairs(job, queries, targets)
            by_strand.append((found.scores, found.identities, _coverages(found, queries, targets)))
        scores, identities, coverages = np.transpose(by_strand, (1, 0, 2))
        best = scores.argmax(axis=0), np.arange(len(batch))
        table[rows, columns] = identities[best]
        counted = np.not_equal(rows, columns) & (identities[best] > 0)
        pairs_by_coverage += np.bincount(coverages[best][counted].astype(int), minlength=101)
    job.workers.hide_bar()
    _warn_of_low_coverage(pairs_by_coverage, count * (count - 1) // (1 + is_symmetric))
    return np.maximum(table, table.T) if is_symmetric else table


def _coverages(found: Alignments, queries: Collection, targets: Collection) -> NDArray[np.int64]:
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

"""The identity of every sequence with every other."""

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.job import Job
from pairalign.batch.named import batched
from pairalign.batch.pairs import align_pairs, pair_cost
from pairalign.model.collection import Collection

_LIMITS = 1e10, 16384  # A batch's most cells and pairs, which bound the alignments held at once.


def identity_square(job: Job, sequences: Collection) -> NDArray[np.float64]:
    """Where the score is symmetric, each pair is aligned once, the earlier one as the query."""
    job.check(sequences, sequences, 0)
    count, is_symmetric = len(sequences), job.scheme.is_symmetric
    members = list(sequences)
    table = np.zeros((count, count))
    job.workers.expect(float(sequences.residues) ** 2 / (1 + is_symmetric))
    cells = ((i, j) for i in range(count) for j in range(i if is_symmetric else 0, count))
    for batch in batched(cells, lambda at: pair_cost(*(len(members[k]) for k in at)), *_LIMITS):
        rows, columns = zip(*batch, strict=True)
        queries = Collection.of([members[row] for row in rows], "query")
        targets = Collection.of([members[column] for column in columns], "target")
        table[rows, columns] = align_pairs(job, queries, targets).identities
    return np.maximum(table, table.T) if is_symmetric else table

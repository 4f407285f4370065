"""The table of all-vs-all."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.job import Job
from pairalign.batch.named import batched
from pairalign.batch.pairs import align_pairs, pair_cost
from pairalign.model.collection import Collection
from pairalign.output.names import cell


def identities(job: Job, sequences: Collection) -> NDArray[np.float64]:
    """Where the score is symmetric, each pair is aligned once, the earlier one as the query."""
    job.check(sequences, sequences, 0)
    count, is_symmetric = len(sequences), job.scheme.is_symmetric
    members = list(sequences)
    table = np.zeros((count, count))
    job.workers.expect(float(sequences.residues) ** 2 / (1 + is_symmetric))
    cells = ((i, j) for i in range(count) for j in range(i if is_symmetric else 0, count))
    for batch in batched(cells, lambda at: pair_cost(*(len(members[k]) for k in at)), 1e10, 16384):
        rows, columns = zip(*batch, strict=True)
        queries = Collection.of([members[row] for row in rows], "query")
        targets = Collection.of([members[column] for column in columns], "target")
        table[rows, columns] = align_pairs(job, queries, targets).identities
    return np.maximum(table, table.T) if is_symmetric else table


def render_square(
    ids: list[str], table: NDArray[Any], arguments: argparse.Namespace
) -> Iterator[str]:
    """A row for each query."""
    if arguments.format == "jsonl":
        for name, row in zip(ids, table, strict=True):
            for other, value in zip(ids, row.tolist(), strict=True):
                yield (
                    json.dumps({"query_id": name, "target_id": other, arguments.value: value})
                    + "\n"
                )
        return
    names = list(map(cell, ids))
    show = "{:.4f}".format if arguments.value == "identity" else str
    rows = ([name, *map(show, row.tolist())] for name, row in zip(names, table, strict=True))
    if arguments.format == "tsv":
        yield "\t".join(["id", *names]) + "\n"
        yield from ("\t".join(row) + "\n" for row in rows)
        return
    lines = [["", *names], *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for name, *values in lines:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, values, widths[1:])]) + "\n"

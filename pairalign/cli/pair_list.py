"""all-vs-all with a cutoff: a line for each pair that is found."""

import json
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np

from pairalign.arrays.runs import is_best_in_run
from pairalign.batch.identities import listed_identities
from pairalign.model.user_warnings import warn_once
from pairalign.output.names import Speller
from pairalign.parallel.find_pairs import check_wanted, find_pairs
from pairalign.parallel.found_pairs import Pairs, joined, take
from pairalign.parallel.job import Job
from pairalign.sequences.batch import SequenceBatch

_ROWS_AT_A_TIME = 1 << 16


def pair_lines(
    job: Job, sequences: SequenceBatch, strands: tuple[str, ...], arguments: Namespace
) -> Iterator[str]:
    """Do the work, and return the lines. A query is on the strand that scores best."""
    wanted = check_wanted(arguments.min_score, arguments.top or None, is_self=True)
    if arguments.value == "identity" and 0 < wanted.min_score <= 1:
        warn_once("--min-score is a limit on the score, and not on the identity")
    oriented = list(map(sequences.on_strand, strands))
    pairs, *others = (find_pairs(job, queries, sequences, wanted) for queries in oriented)
    if others:
        pairs = joined([pairs, *others], pairs.scores.dtype.type)
        pairs = take(pairs, np.lexsort((pairs.target_indices, pairs.query_indices)))
        pairs = wanted.chosen(take(pairs, is_best_in_run(pairs.scores, *pairs[:2])))
    columns = {"score": pairs.scores}
    if arguments.value == "identity":
        columns["identity"] = listed_identities(job, oriented, sequences, pairs)
    return _lines(list(sequences.id_column()), pairs, columns, arguments.format)


def _lines(ids: list[str], pairs: Pairs, columns: dict[str, Any], form: str) -> Iterator[str]:
    header = ["query_id", "target_id", *columns]
    names = ids if form == "jsonl" else list(map(Speller(form), ids))
    width = max(map(len, [*names, *header])) if form == "text" else 0

    def line(cells: list[str]) -> str:
        return ("  " if width else "\t").join([*(c.ljust(width) for c in cells[:-1]), cells[-1]])

    if form != "jsonl":
        yield line(header) + "\n"
    for start in range(0, len(pairs.scores), _ROWS_AT_A_TIME):
        part = (each[start : start + _ROWS_AT_A_TIME] for each in (*pairs[:2], *columns.values()))
        for query, target, score, *identity in zip(*(each.tolist() for each in part), strict=True):
            both = names[query], names[target]
            if form == "jsonl":
                yield json.dumps(dict(zip(header, [*both, score, *identity], strict=True))) + "\n"
            else:
                yield line([*both, str(score), *map("{:.4f}".format, identity)]) + "\n"

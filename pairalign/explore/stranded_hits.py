"""The local hits of a named pair, over the strands of its query."""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.named import Named
from pairalign.explore.local_hits import local_alignments
from pairalign.hit import Hit, Target, make_hit
from pairalign.model.encoding import check_letters


def stranded_hits(
    aligner: Aligner, query: Named, target: Named, strands: tuple[str, ...], **limits: Any
) -> Iterator[Hit]:
    """What `local_alignments` finds on each strand within these limits, merged best first."""
    solver = solver_of(aligner)
    # The query is checked as given, so that an error's position does not count along its reverse.
    check_letters(solver.scheme, query.letters, "the query", is_query=True)
    options = solver.settings.keywords() | limits

    def on_strand(strand: str) -> Iterator[Hit]:
        found = local_alignments(query.on_strand(strand), target.letters, **options)
        return (make_hit(aligner, query, Target.of(target), each, strand) for each in found)

    merged = heapq.merge(*map(on_strand, strands), key=lambda hit: -hit.score)
    return itertools.islice(merged, limits.get("top"))

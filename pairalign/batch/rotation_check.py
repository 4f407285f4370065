"""Noticing that two sequences are one circle, opened at different places."""

import numpy as np

from pairalign.batch.pair_streams import Pairs
from pairalign.batch.strand_check import local_nucleotide_solver, plain_bases
from pairalign.engine import Solver
from pairalign.hit_columns import HitColumns
from pairalign.model.user_warnings import warn_once
from pairalign.sequences.strands import reverse_complement

_MAX_PAIRS_TRIED = 16  # in a run
_MIN_LENGTH = 200
_MAX_LENGTH_DIFFERENCE = 0.2
_GOOD_SHARE = 0.99  # of a perfect score; an alignment this good has lost little to a rotation
_PROBE = 60  # letters
_MIN_PROBE_SCORE = 1.3 * _PROBE  # at +2/-3, which is about 85% identity
_MIN_ROTATION = 20  # letters


class RotationCheck:
    """Tries the first pairs of similar length that score less than they could, and warns once."""

    def __init__(self, solver: Solver) -> None:
        self._solver, self._tries_left = solver, _MAX_PAIRS_TRIED

    def look_at(self, pairs: Pairs, hits: HitColumns) -> None:
        """`hits` has a row for each pair."""
        if not self._tries_left:
            return
        shorter = np.minimum(hits.query_length, hits.target_length)
        is_suspect = abs(hits.query_length - hits.target_length) <= _MAX_LENGTH_DIFFERENCE * shorter
        is_suspect &= hits.score < _GOOD_SHARE * shorter * self._solver.best_pair
        for row in np.flatnonzero(is_suspect & (shorter >= _MIN_LENGTH))[: self._tries_left]:
            self._tries_left -= 1
            query = pairs.queries.record(pairs.query_rows[row])
            target = pairs.targets.record(pairs.target_rows[row])
            letters = reverse_complement(query.sequence) if hits.is_minus[row] else query.sequence
            if self._is_rotated(plain_bases(letters), plain_bases(target.sequence)):
                self._tries_left = 0
                warn_once(
                    f"{query.id!r} and {target.id!r} look like one circle that starts at different "
                    "places, so they do not align whole: use search with circular=True, or "
                    "pairalign search --circular"
                )
                return

    def _is_rotated(self, query: str, target: str) -> bool:
        """Whether the start of each lies inside the other, where a rotation would put both."""
        engine, offsets = local_nucleotide_solver(self._solver).tracer, []
        for probe, other in (query[:_PROBE], target), (target[:_PROBE], query):
            found = engine.align(probe.encode(), other.encode())
            assert found is not None
            score, query_start, _, target_start, *_ = found
            # A probe that runs over the other's end can score only for the letters before that.
            room = min(len(other) - (offset := target_start - query_start), _PROBE)
            if min(offset, room) < _MIN_ROTATION or score < _MIN_PROBE_SCORE * room / _PROBE:
                return False
            offsets.append(offset)
        return abs(sum(offsets) - len(query)) <= _MAX_LENGTH_DIFFERENCE * len(query)

"""The warnings of a search: one for each cause that keeps a hit from being reported."""

import itertools
import math
import warnings
from collections.abc import Sequence

import numpy as np

from pairalign.batch.columnar import Flags, Integers, best_in_runs
from pairalign.batch.columns import packed
from pairalign.batch.named import Named
from pairalign.homology.masking import masked_shares
from pairalign.homology.plan import CLEAR_EVALUE, Plan
from pairalign.homology.shortlist import Candidates, Shortlists
from pairalign.homology.statistics.gumbel import Floats

_SIGNIFICANT_EVALUE = 1e-3  # a query with only weaker hits has found no relative
_PROMISING_EVALUE = 0.01
_LONG_TARGET = 10**6  # letters; beyond this a target's length no longer changes an E-value
_MUCH_MASKED = 0.25  # of a query's words

_MESSAGES = {
    "cut short": "a target has more copies of a query than this method aligns, so some are left "
    "out: method='exact' or --method exact finds them all",
    "left out": "query {name!r} has another significant alignment with a target, and only the best "
    "is reported: pass per_target=0 or --per-target 0 for every copy",
    "biased": "query {name!r} has a biased or repetitive composition, which explains its best "
    "matches, so they are not reported: pass composition=False or --no-composition to see them",
    "masked": "low-complexity masking keeps {share:.0%} of query {name!r} from seeding, and it has "
    "no significant hit: pass mask=False or --no-mask, or use the exact method",
    "too short": "query {name!r} cannot reach an E-value of {limit:g} in this database, as even a "
    "perfect match has about {evalue:.2g}: pass max_evalue=None or --evalue inf to rank by score",
    "too low": "query {name!r} cannot reach a score of {limit:g}, as even a perfect match has "
    "{score:g}: lower min_score or --min-score",
}


class Notices:
    """Each cause is told once in a search, for the first query that meets it."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._told: set[str] = set()

    def review(self, queries: Sequence[Named], shortlists: Shortlists, hits: Candidates) -> None:
        """Warn of what a batch of queries has lost."""
        size = self._plan.database_size(shortlists.residues)
        if shortlists.is_cut_short:
            self._tell("cut short")
        is_searched = np.array([bool(size and query.letters) for query in queries])
        counts = np.bincount(hits.query, minlength=len(queries))
        relatives = hits.query[hits.rate * size <= _SIGNIFICANT_EVALUE]
        is_alone = is_searched & ~np.isin(np.arange(len(queries)), relatives)
        losses = {
            "left out": is_searched
            & self._passes(self._left_out_rates(shortlists, hits, counts), CLEAR_EVALUE, size),
            # A chance match may be biased too, and losing that is no news.
            "biased": is_alone & self._passes(shortlists.biased_rate, _PROMISING_EVALUE, size),
        }
        for cause, is_met in sorted(losses.items(), key=lambda loss: loss[1].argmax()):
            if is_met.any():
                self._tell(cause, name=queries[is_met.argmax()].id)
        without_hit = list(itertools.compress(queries, is_searched & (counts == 0)))
        without_relative = list(itertools.compress(queries, is_alone))
        if without_relative and "masked" not in self._told:
            self._review_masking(without_relative)
        if without_hit and not self._told >= {"too short", "too low"}:
            self._review_reach(without_hit, size)

    def _passes(self, rates: Floats, evalue: float, size: float) -> Flags:
        return rates * (size or 1) <= min(evalue, self._plan.limits.max_evalue)

    def _left_out_rates(self, shortlists: Shortlists, hits: Candidates, counts: Integers) -> Floats:
        """For each query, the best rate of what only the default of one for each target hides."""
        is_full, ends = counts == self._plan.limits.top, counts.cumsum()
        best: Floats = np.where(is_full, np.inf, shortlists.left_out_rate)
        for row in np.flatnonzero(np.isfinite(hits.left_out_rate)).tolist():
            query = hits.query[row]
            # A full top leaves out all that score less than its last.
            lowest = hits.traced.score[ends[query] - 1] if is_full[query] else -math.inf
            rates = (rate for score, rate in hits.left_out[row] if score >= lowest)
            best[query] = min([best[query], *rates])
        return best

    def _review_masking(self, queries: list[Named]) -> None:
        plan = self._plan
        if not (plan.seeding and plan.seeding.mask):
            return
        views = plan.views(queries)
        views = views.take(plan.seeds(views))
        letters = packed(views.letters)
        shares = masked_shares(letters, plan.seeding.word_size, plan.molecule) if views else []
        for query, share in zip(views.query, shares, strict=True):
            if share >= _MUCH_MASKED:
                self._tell("masked", name=queries[query].id, share=share)

    def _review_reach(self, queries: list[Named], size: float) -> None:
        """Whether the limits rule out even a perfect match in a long target."""
        plan, (_, max_evalue, min_score) = self._plan, self._plan.limits
        best_pairs, views = plan.best_pairs(), plan.views(queries)
        codes = (np.frombuffer(letters, np.uint8) for letters in views.letters.each())
        scores = np.array([best_pairs[each].sum() for each in codes])
        best = best_in_runs(views.query, scores)
        views, scores, evalues = views.take(best), scores[best], np.zeros(len(best))
        if plan.statistics:
            evalues = size * plan.statistics.rates(scores, views.letters.lengths, _LONG_TARGET)
        for query, letters, score, evalue in zip(
            queries, views.letters.each(), scores.tolist(), evalues.tolist(), strict=True
        ):
            # For a weak match, the small correction that any match gets may decide.
            if (
                plan.correction
                and plan.statistics
                and min(max_evalue / 100, _PROMISING_EVALUE) < evalue <= max_evalue < math.inf
            ):
                bias = plan.correction.bias(plan.aligner.align(letters, letters), letters, letters)
                evalue = size * float(
                    plan.statistics.rates(score, len(letters), _LONG_TARGET, bias)
                )
            if score < min_score:
                self._tell("too low", name=query.id, limit=min_score, score=score)
            elif evalue > max_evalue and score > 0:
                self._tell("too short", name=query.id, limit=max_evalue, evalue=evalue)

    def _tell(self, cause: str, **facts: object) -> None:
        if cause not in self._told:
            self._told.add(cause)
            warnings.warn(_MESSAGES[cause].format(**facts), stacklevel=1)

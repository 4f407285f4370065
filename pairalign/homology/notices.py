"""The warnings of a search: one for each cause that keeps a hit from being reported."""

import itertools
import math
import warnings
from collections.abc import Sequence

import numpy as np

from pairalign.batch.named import Named
from pairalign.homology.masking import masked_shares
from pairalign.homology.passes import Shortlists
from pairalign.homology.plan import CLEAR_EVALUE, Plan, View
from pairalign.homology.shortlist import Candidate, Shortlist
from pairalign.model.collection import Collection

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

    def review(
        self, queries: Sequence[Named], shortlists: Shortlists, reported: list[list[Candidate]]
    ) -> None:
        """Warn of what a batch of queries has lost."""
        size = self._plan.database_size(shortlists.residues)
        if shortlists.is_cut_short:
            self._tell("cut short")
        without_hit, without_relative = [], []
        for query, shortlist, hits in zip(queries, shortlists.by_query, reported, strict=True):
            if not (size and query.letters):
                continue
            has_relative = any(each.rate * size <= _SIGNIFICANT_EVALUE for each in hits)
            self._review_losses(query, shortlist, hits, has_relative, size)
            without_hit += [] if hits else [query]
            without_relative += [] if has_relative else [query]
        if without_relative and "masked" not in self._told:
            self._review_masking(without_relative)
        if without_hit and not self._told >= {"too short", "too low"}:
            self._review_reach(without_hit, size)

    def _review_losses(
        self,
        query: Named,
        shortlist: Shortlist,
        hits: list[Candidate],
        has_relative: bool,
        size: float,
    ) -> None:
        limit = self._plan.limits.max_evalue
        if hits and len(hits) == self._plan.limits.top:  # then `top` leaves out all that score less
            left_out = min(each.left_out_rate(hits[-1].alignment.score) for each in hits)
        else:
            left_out = min([shortlist.left_out_rate, *(each.left_out_rate() for each in hits)])
        if left_out * size <= min(limit, CLEAR_EVALUE):
            self._tell("left out", name=query.id)
        # A chance match may be biased too, and losing that is no news.
        if not has_relative and shortlist.biased_rate * size <= min(limit, _PROMISING_EVALUE):
            self._tell("biased", name=query.id)

    def _review_masking(self, queries: list[Named]) -> None:
        plan = self._plan
        if not (plan.seeding and plan.seeding.mask):
            return
        views = [view for view in plan.views(queries) if plan.seeds(view)]
        letters = Collection.of([view.letters for view in views], "query")
        shares = masked_shares(letters, plan.seeding.word_size, plan.molecule) if views else []
        for view, share in zip(views, shares, strict=True):
            if share >= _MUCH_MASKED:
                self._tell("masked", name=queries[view.query].id, share=share)

    def _review_reach(self, queries: list[Named], size: float) -> None:
        """Whether the limits rule out even a perfect match in a long target."""
        plan, (_, max_evalue, min_score) = self._plan, self._plan.limits
        best_pairs = plan.best_pairs()

        def perfect_score(view: View) -> float:
            return float(best_pairs[np.frombuffer(view.letters, np.uint8)].sum())

        by_query = itertools.groupby(plan.views(queries), lambda view: view.query)
        views = [max(own, key=perfect_score) for _, own in by_query]
        scores, lengths = list(map(perfect_score, views)), [len(view.letters) for view in views]
        evalues = np.zeros(len(views))
        if plan.statistics:
            evalues = size * plan.statistics.rates(scores, lengths, _LONG_TARGET)
        for query, view, score, evalue in zip(
            queries, views, scores, evalues.tolist(), strict=True
        ):
            # For a weak match, the small correction that any match gets may decide.
            if (
                plan.correction
                and plan.statistics
                and min(max_evalue / 100, _PROMISING_EVALUE) < evalue <= max_evalue < math.inf
            ):
                letters = view.letters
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

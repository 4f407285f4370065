"""The warnings of a search: one for each cause that keeps a hit from being reported."""

import math

import numpy as np

from pairalign.arrays.columns import Flags, Floats, Integers
from pairalign.arrays.runs import is_best_in_run
from pairalign.homology.duration import in_words, scan_seconds
from pairalign.homology.finders.masking import masked_shares
from pairalign.homology.finders.seeded import SeededFinder
from pairalign.homology.plan import WARNING_EVALUE, Plan
from pairalign.homology.queries import QueryFrames, frames_of, perfect_scores
from pairalign.homology.ranking import Candidates, TopHits
from pairalign.homology.statistics.evalues import LONG_TARGET_LENGTH
from pairalign.homology.targets import TargetChunk
from pairalign.mapping_quality import SIGNIFICANT_EVALUE
from pairalign.model.user_warnings import SearchWarning, warn
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import other_side
from pairalign.sequences.strays import NUCLEOTIDES_AS_PROTEIN, first_nucleotide

_PROMISING_EVALUE = 0.01
_LONG_WAIT = 30  # seconds
_LONG_QUERY = 3000  # letters; a perfect match of this many passes any E-value limit
_MUCH_MASKED = 0.25  # of a query's words

_MESSAGES = {
    "truncated": "a target has more copies of a query than this method aligns, so some are left "
    "out: method='exact' or --method exact finds them all{wait}",
    "in query": "query {name!r} has another copy of what it matches in a target, which is left "
    "out: pass copies_in='query' or --copies-in query for every copy in the query",
    "hidden": "query {name!r} has hits at {start}-{end} that are all left out, as only its best "
    "{top} are reported: pass best_per_region='query' or --best-per-region query for the best in "
    "each region, with top=None or --top 0",
    "loci": "{count} loci are left out, as each query, such as {name!r}, keeps only its best "
    "{top}: pass top=None or --top 0",
    "too long": "no hit covers {limit:.0%} of a {side}, as the other sequences are too short: "
    "if those are the genes, pass min_{other}_coverage or --min-{other}-coverage instead",
    "nucleotides": NUCLEOTIDES_AS_PROTEIN,
    "unlisted": "query {name!r} has another significant alignment with a target, and only the best "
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


def too_long_side(frames: QueryFrames, chunk: TargetChunk) -> str | None:
    """A side whose letters are mostly in sequences that no partner could cover enough of."""
    lengths = {"query": frames.letters.lengths, "target": chunk.lengths}
    for side, spans in ("query", frames.min_span), ("target", chunk.min_spans):
        is_too_long = spans > 2 * lengths[other_side(side)].max(initial=0)
        if 2 * lengths[side][is_too_long].sum() > lengths[side].sum():
            return side
    return None


class Diagnostics:
    """Warns of each cause once in a search, naming the first query that meets it."""

    def __init__(self, plan: Plan, threads: int) -> None:
        self._plan, self._threads = plan, threads
        self._warned: set[str] = set()

    def review(self, top: TopHits, hits: Candidates, hidden: Candidates) -> None:
        """Warn of what a batch of queries has lost. The last two are the result of `top.best`."""
        queries, size = hits.queries, top.database_size
        if top.is_truncated:
            seconds = scan_seconds(self._plan, queries.residues, top.residues, self._threads)
            wait = f", but would take about {in_words(seconds)}" if seconds > _LONG_WAIT else ""
            self._warn("truncated", wait=wait)
        if self._plan.warns_of_nucleotides:
            in_queries = not self._plan.is_translated("query") and first_nucleotide(
                queries, "query"
            )
            if name := in_queries or top.nucleotide_target:
                self._warn("nucleotides", name=name)
        for hit in hidden.take(slice(1)):
            place = {"start": hit.query_start + 1, "end": hit.query_end}
            cause, count = "loci" if self._plan.best_per_region else "hidden", len(hidden)
            self._warn(cause, name=hit.query_id, top=self._plan.limits.top, count=count, **place)
        if (side := top.too_long_side) and not len(hits):
            limit = getattr(self._plan.limits.similarity, f"{side}_coverage")
            self._warn("too long", limit=limit, side=side, other=other_side(side))
        is_searched = (queries.lengths > 0) & (size > 0)
        counts = np.bincount(hits.query_rows, minlength=len(queries))
        has_no_relative = is_searched.copy()
        is_significant = hits.evalue_per_residue * size <= SIGNIFICANT_EVALUE
        has_no_relative[hits.query_rows[is_significant]] = False
        unlisted = self._best_unlisted(top, hits, counts)
        losses = {
            "unlisted": is_searched & self._passes(unlisted, WARNING_EVALUE, size),
            "in query": self._passes(top.query_copy_per_residue, WARNING_EVALUE, size),
            # A chance match may be biased too, so only the loss of a strong one counts.
            "biased": has_no_relative & self._passes(top.biased_per_residue, WARNING_EVALUE, size),
        }
        for cause, is_met in sorted(losses.items(), key=lambda loss: loss[1].argmax()):
            if is_met.any():
                self._warn(cause, name=queries.id_column()[int(is_met.argmax())])
        if has_no_relative.any() and "masked" not in self._warned:
            self._review_masking(queries.take(has_no_relative))
        has_no_hit = is_searched & (counts == 0)
        if self._plan.limits.min_score == -math.inf:
            has_no_hit &= queries.lengths < _LONG_QUERY
        if has_no_hit.any() and not self._warned >= {"too short", "too low"}:
            self._review_limits(queries.take(has_no_hit), size)

    def _passes(self, evalues_per_residue: Floats, evalue: float, size: float) -> Flags:
        return evalues_per_residue * (size or 1) <= min(evalue, self._plan.limits.max_evalue)

    def _best_unlisted(self, top: TopHits, hits: Candidates, counts: Integers) -> Floats:
        """For each query, the best E-value per residue of a copy that `per_target` would list."""
        is_full, ends = counts == self._plan.limits.top, counts.cumsum()
        best: Floats = np.where(is_full, np.inf, top.unlisted_per_residue)
        for row in np.flatnonzero(np.isfinite(hits.unlisted_per_residue)).tolist():
            query = hits.query_rows[row]
            # A full top would leave out any copy that scores less than its last hit.
            cutoff = hits.score[ends[query] - 1] if is_full[query] else -math.inf
            evalues = (evalue for score, evalue in hits.unlisted[row] if score >= cutoff)
            best[query] = min([best[query], *evalues])
        return best

    def _review_masking(self, queries: SequenceBatch) -> None:
        """Warn if the mask keeps much of one of these queries from seeding."""
        plan = self._plan
        if not (plan.seeding and plan.seeding.mask):
            return
        frames = frames_of(plan, queries)
        frames = frames.take(SeededFinder.accepts(plan, frames))
        letters = frames.letters.packed()
        shares = masked_shares(letters, plan.seeding.word_size, plan.molecule) if frames else []
        for query, share in zip(frames.query, shares, strict=True):
            if share >= _MUCH_MASKED:
                self._warn("masked", name=queries.id_column()[query], share=share)

    def _review_limits(self, queries: SequenceBatch, size: float) -> None:
        """Warn if the limits rule out even a perfect match of one of these in a long target."""
        plan, (_, max_evalue, min_score, _) = self._plan, self._plan.limits
        frames = frames_of(plan, queries)
        scores = perfect_scores(plan, frames.letters)
        is_best = is_best_in_run(scores, frames.query)
        frames, scores, evalues = frames.take(is_best), scores[is_best], np.zeros(len(queries))
        if plan.statistics:
            evalues = size * plan.statistics.rates(
                scores, frames.letters.lengths, LONG_TARGET_LENGTH
            )
        for name, letters, score, evalue in zip(
            queries.id_column(),
            frames.letters.each(),
            scores.tolist(),
            evalues.tolist(),
            strict=True,
        ):
            # For a weak match, the small correction that any match gets may decide.
            is_weak = min(max_evalue / 100, _PROMISING_EVALUE) < evalue <= max_evalue < math.inf
            if is_weak and plan.correction and plan.statistics:
                bias = plan.correction.bias(plan.aligner.align(letters, letters), letters, letters)
                evalue = size * float(
                    plan.statistics.rates(score, len(letters), LONG_TARGET_LENGTH, bias)
                )
            if score < min_score:
                self._warn("too low", name=name, limit=min_score, score=score)
            elif evalue > max_evalue and score > 0:
                self._warn("too short", name=name, limit=max_evalue, evalue=evalue)

    def _warn(self, cause: str, **facts: object) -> None:
        if cause not in self._warned:
            self._warned.add(cause)
            warn(_MESSAGES[cause].format(**facts), SearchWarning)

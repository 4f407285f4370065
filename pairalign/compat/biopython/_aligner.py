"""The subclass of Biopython's aligner."""

# Biopython has no annotations.
# mypy: allow-untyped-calls, no-warn-return-any

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from Bio import Align
from Bio.Seq import MutableSeq, Seq, reverse_complement
from Bio.SeqRecord import SeqRecord
from numpy.typing import NDArray

from pairalign.compat.biopython._alignments import Original, PairwiseAlignments, Paths
from pairalign.compat.biopython._plan import Plan, plan_for

# Biopython also takes arrays and lists of any tokens.
Letters = str | bytes | Seq | MutableSeq | SeqRecord | Sequence[Any] | NDArray[Any]
_BYTES_LIKE = bytes, Seq, MutableSeq, SeqRecord


class PairwiseAligner(Original):
    """`Bio.Align.PairwiseAligner`, with the score and the first alignment from pairalign.

    Whatever our kernels cannot do goes to Biopython, which also raises every error.

    >>> aligner = PairwiseAligner(mode="local", mismatch_score=-1, gap_score=-1)
    >>> aligner.score("TTGATTACA", "GATT")
    4.0
    >>> aligner.align("TTGATTACA", "GATT")[0].coordinates.tolist()
    [[2, 6], [0, 4]]
    """

    def __setattr__(self, key: str, value: Any) -> None:
        try:
            super().__setattr__(key, value)
        finally:
            self.__dict__.pop("_planned", None)

    def score(self, seqA: Letters, seqB: Letters, strand: str = "+") -> float:
        """The best score of a pair.

        Args:
            seqA: The target.
            seqB: The query.
            strand: "-" aligns the query's reverse complement.

        Raises:
            ValueError: A sequence is empty, the matrix lacks a letter, or the strand is unknown.
        """
        if call := self._fast_call(seqA, seqB, strand):
            plan, first, second = call
            score = plan.engines[strand].score(first, second)
            if score is not None:
                return float(score)
        if self._score_may_be_wrong():
            return super().align(seqA, seqB, strand).score
        return super().score(seqA, seqB, strand)

    def align(self, seqA: Letters, seqB: Letters, strand: str = "+") -> Align.PairwiseAlignments:
        """The optimal alignments of a pair. Arguments and errors are those of `score`.

        Returns:
            Biopython's lazy list. Its score and first item are quick, and the rest is Biopython's.
        """
        if call := self._fast_call(seqA, seqB, strand):
            plan, first, second = call
            raw = plan.engines[strand].align(first, second)
            if raw is not None:
                score, *_ = raw
                target, query = (second, first) if plan.is_local else (first, second)
                corners = plan.corners(raw, len(target), len(query), strand)
                # `Paths` gets copies, as the caller may edit a MutableSeq before asking for more.
                given = target, query if strand == "+" else Seq(_letters(seqB)), strand
                paths = Paths(corners, plan.state, given)
                return PairwiseAlignments(seqA, seqB, float(score), paths)
        return super().align(seqA, seqB, strand)

    def _fast_call(self, seqA: Any, seqB: Any, strand: Any) -> tuple[Plan, bytes, bytes] | None:
        """The plan and the two sequences in its engines' order, or None to ask Biopython."""
        plan = self._plan()
        if plan is None or strand not in ("+", "-"):
            return None
        target, query = _letters(seqA), _letters(seqB)
        if not target or not query:
            return None
        if strand == "-":
            query = _letters(reverse_complement(seqB))
        if plan.wildcard and (plan.wildcard in target or plan.wildcard in query):
            return None
        return (plan, query, target) if plan.is_local else (plan, target, query)

    def _plan(self) -> Plan | None:
        # Biopython reads the caller's own matrix, and so sees later edits of it.
        matrix = self.substitution_matrix
        contents = None if matrix is None else memoryview(matrix).tobytes()
        planned_for, plan = self.__dict__.get("_planned", (False, None))
        if planned_for != contents:
            plan = self._new_plan(contents)
            self.__dict__["_planned"] = contents, plan
        return plan

    def _new_plan(self, contents: bytes | None) -> Plan | None:
        algorithm = self.algorithm
        is_linear = algorithm in ("Needleman-Wunsch", "Smith-Waterman")
        if not is_linear and not algorithm.startswith("Gotoh"):
            return None
        return plan_for(Original.__getstate__(self), contents, is_linear)

    def _score_may_be_wrong(self) -> bool:
        """With linear gaps and other end gaps, Biopython's `score` can be below its `align`'s."""
        if self.algorithm != "Needleman-Wunsch":
            return False
        state = Original.__getstate__(self)
        return any(
            value != state[name.replace(side, "internal")]
            for name, value in state.items()
            for side in ("left", "right")
            if side in name
        )


def _letters(sequence: Any) -> bytes:
    """The bytes of a sequence, or none if only Biopython can read it."""
    if isinstance(sequence, str):
        return sequence.encode() if sequence.isascii() else b""
    return bytes(sequence) if isinstance(sequence, _BYTES_LIKE) else b""

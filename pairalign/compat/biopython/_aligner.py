"""The subclass of Biopython's aligner."""

# Biopython has no annotations.
# mypy: allow-untyped-calls

from typing import Any

from Bio import Align
from Bio.Seq import MutableSeq, Seq, reverse_complement
from Bio.SeqRecord import SeqRecord

from pairalign.compat.biopython._alignments import PairwiseAlignments, Paths
from pairalign.compat.biopython._plan import Plan, plan_for

_BYTES_LIKE = bytes, Seq, MutableSeq, SeqRecord


class PairwiseAligner(Align.PairwiseAligner):
    """`Bio.Align.PairwiseAligner`, with the score and the first alignment from pairalign.

    Whatever our kernels cannot do goes to Biopython, which also raises every error.
    """

    def __setattr__(self, key: str, value: Any) -> None:
        try:
            super().__setattr__(key, value)
        finally:
            self.__dict__.pop("_planned", None)

    def score(self, seqA: Any, seqB: Any, strand: str = "+") -> Any:
        """The best score of the target `seqA` and the query `seqB`."""
        if call := self._fast_call(seqA, seqB, strand):
            plan, first, second = call
            score = plan.engines[strand].score(first, second)
            if score is not None:
                return float(score)
        if self._score_may_be_wrong():
            return super().align(seqA, seqB, strand).score
        return super().score(seqA, seqB, strand)

    def align(self, seqA: Any, seqB: Any, strand: str = "+") -> Any:
        """The optimal alignments of the target `seqA` and the query `seqB`."""
        if call := self._fast_call(seqA, seqB, strand):
            plan, first, second = call
            raw = plan.engines[strand].align(first, second)
            if raw is not None:
                target, query = (second, first) if plan.is_local else (first, second)
                corners = plan.corners(raw, len(target), len(query), strand)
                # Copies, as the caller may change a MutableSeq before asking for more.
                given = target, query if strand == "+" else Seq(_letters(seqB)), strand
                paths = Paths(corners, plan.state, given)
                return PairwiseAlignments(seqA, seqB, float(raw[0]), paths)
        return super().align(seqA, seqB, strand)

    def _fast_call(self, seqA: Any, seqB: Any, strand: Any) -> tuple[Plan, bytes, bytes] | None:
        """The plan and the two sequences in its engines' order, or None if it cannot serve."""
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
        planned: tuple[bytes | None, Plan | None] | None = self.__dict__.get("_planned")
        if planned is None or planned[0] != contents:
            planned = self.__dict__["_planned"] = contents, self._new_plan(contents)
        return planned[1]

    def _new_plan(self, contents: bytes | None) -> Plan | None:
        algorithm = self.algorithm
        is_linear = algorithm in ("Needleman-Wunsch", "Smith-Waterman")
        if not is_linear and not algorithm.startswith("Gotoh"):
            return None
        return plan_for(Align.PairwiseAligner.__getstate__(self), contents, is_linear)

    def _score_may_be_wrong(self) -> bool:
        """Whether Biopython's `score` can miss what its `align` finds."""
        if self.algorithm != "Needleman-Wunsch":
            return False
        state = Align.PairwiseAligner.__getstate__(self)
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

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

from pairalign.compat.biopython._alignments import Pair, PairwiseAlignments
from pairalign.compat.biopython._core import (
    IS_SUPPORTED_VERSION,
    PLAIN_SETTINGS,
    Core,
    Original,
    as_int32,
)
from pairalign.compat.biopython._plan import Plan, plan_for, plan_for_defaults
from pairalign.pickles import stable_pickle

# Biopython also takes arrays and lists of any tokens.
Letters = str | bytes | Seq | MutableSeq | SeqRecord | Sequence[Any] | NDArray[Any]
_BYTES_LIKE = bytes, Seq, MutableSeq, SeqRecord


@stable_pickle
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
            (Core if key in PLAIN_SETTINGS else Original).__setattr__(self, key, value)
        finally:
            self.__dict__["_planned"] = False, None

    def score(self, seqA: Letters, seqB: Letters, strand: str = "+") -> float:
        """The best score of a pair.

        Args:
            seqA: The target.
            seqB: The query.
            strand: "-" aligns the query's reverse complement.

        Raises:
            ValueError: A sequence is empty, the matrix lacks a letter, or the strand is unknown.
        """
        plan, pair = self._plan(), _pair(seqA, seqB, strand)
        score = plan.score(*pair) if pair else None
        if score is not None:
            return score
        if plan.score_may_be_wrong:
            return self.align(seqA, seqB, strand).score
        if pair is None:
            return Original.score(self, seqA, seqB, strand)
        return Core.score(self, as_int32(pair[0]), as_int32(pair[1]), strand)

    def align(self, seqA: Letters, seqB: Letters, strand: str = "+") -> Align.PairwiseAlignments:
        """The optimal alignments of a pair. Arguments and errors are those of `score`.

        Returns:
            A lazy list. pairalign computes its score and first item, and Biopython the others.
        """
        plan, pair = self._plan(), _pair(seqA, seqB, strand)
        if pair is None:
            return Original.align(self, seqA, seqB, strand)
        if plan.engines and plan.serves(pair[0], pair[1]):
            return PairwiseAlignments(seqA, seqB, plan, pair, self)
        score, paths = Core.align(self, as_int32(pair[0]), as_int32(pair[1]), strand)
        return Align.PairwiseAlignments(seqA, seqB, score, paths)

    def _plan(self) -> Plan:
        # Biopython keeps a reference to the caller's matrix and sees later edits, so the plan must
        # be checked against the matrix's current contents.
        matrix, own = self.substitution_matrix, self.__dict__
        contents = None if matrix is None else memoryview(matrix).tobytes()
        planned_contents, plan = own.get("_planned") or (None, plan_for_defaults())
        if planned_contents != contents:
            plan = plan_for(self, contents)
            own["_planned"] = contents, plan
        return plan


def _pair(seqA: Any, seqB: Any, strand: Any) -> Pair | None:
    """The target, the query on the given strand, and the strand; or None if Biopython must do it.

    The letters are copied, because the caller may edit a MutableSeq later.
    """
    if not (IS_SUPPORTED_VERSION and strand in ("+", "-")):
        return None
    target, query = _letters(seqA), _letters(seqB)
    if not target or not query:
        return None
    return target, query if strand == "+" else _letters(reverse_complement(seqB)), strand


def _letters(sequence: Any) -> bytes:
    """The bytes of a sequence, or b"" if only Biopython can read it."""
    if isinstance(sequence, str):
        return sequence.encode() if sequence.isascii() else b""
    return bytes(sequence) if isinstance(sequence, _BYTES_LIKE) else b""

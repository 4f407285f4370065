"""The formats with one line for each hit."""

import math
import operator
from collections.abc import Iterable, Iterator

import numpy as np

from pairalign.arrays.spans import Spans
from pairalign.hit import ALIGNMENT_FIELDS, TABLE_FIELDS, Hit, is_translated
from pairalign.hit_columns import HitColumns
from pairalign.mapping_quality import roles_of
from pairalign.output.batches import in_laps
from pairalign.output.edits import edits_of
from pairalign.output.names import Speller
from pairalign.text.fields import Column, joined, lines, spelled, texts

# How tsv rounds each field that is a fraction. A score is written in full.
_ROUNDING = {
    "identity": ".4f",
    "query_coverage": ".4f",
    "target_coverage": ".4f",
    "bit_score": ".1f",
    "evalue": ".3g",
}
_values_of = operator.attrgetter(
    *(f"alignment.{name}" if name in ALIGNMENT_FIELDS else name for name in TABLE_FIELDS)
)


def tsv(batches: Iterable[HitColumns]) -> Iterator[str]:
    """A header, then the fields of `Hit` and `Alignment`."""
    spell = Speller("tsv")
    yield "\t".join(TABLE_FIELDS) + "\n"
    for hits in batches:
        yield from lines(*(_cells(hits, name, spell) for name in TABLE_FIELDS))


def _cells(hits: HitColumns, name: str, spell: Speller) -> Column:
    column, rounding = hits.column(name), _ROUNDING.get(name, "")
    if not isinstance(column, np.ndarray):
        return spell.column(column)
    if name in ("strand", "cigar"):
        return strand_column(hits) if name == "strand" else hits.alignment.cigar_text
    if column.dtype.kind == "i":
        return column
    return spelled(column, lambda number: "" if math.isnan(number) else format(number, rounding))


def jsonl(hits: Iterable[Hit]) -> Iterator[str]:
    """The fields of tsv and the two gapped rows, as one object on each line."""
    import json

    for hit in hits:
        fields = dict(zip(TABLE_FIELDS, _values_of(hit), strict=True))
        fields["aligned_query"] = hit.alignment.aligned_query
        fields["aligned_target"] = hit.alignment.aligned_target
        yield json.dumps(fields).replace("\x7f", "\\u007f") + "\n"


def paf(batches: Iterable[HitColumns]) -> Iterator[str]:
    """minimap2's 12 columns, with the edit distance, the score and the CIGAR as tags."""
    spell = Speller("paf")
    for batch in batches:
        refuse_translated(batch)
        hits, rows = in_laps(batch)
        matches, length = hits.alignment.tally.matches, hits.alignment.tally.length
        edits = np.where(hits.has_strands, edits_of(hits)[0], length - matches)
        yield from lines(
            *(spell.column(hits.query_id), hits.query_length, *hits.query_range),
            strand_column(hits),
            *(spell.column(hits.target_id), hits.target_length, *hits.target_range),
            *(matches, length, roles_of(batch).quality[rows]),
            joined(b"NM:i:", edits),
            score_tags(hits),
            joined(b"cg:Z:", hits.alignment.cigar_text),
        )


def refuse_translated(hits: HitColumns) -> None:
    """Raise for translated hits, as a CIGAR of amino acids would not fit their positions."""
    if is_translated(hits).any():
        raise ValueError("sam and paf cannot hold translated hits: use blast6, tsv or jsonl")


def strand_column(hits: HitColumns) -> Spans:
    """Each hit's "+" or "-"."""
    return texts(["+", "-"]).take(hits.is_minus.astype(np.intp))


def score_tags(hits: HitColumns) -> Spans:
    """Each hit's AS tag. That holds only 32-bit integers, so any other score gets a ZS tag."""

    def tag(score: float) -> str:
        return f"AS:i:{score}" if isinstance(score, int) and abs(score) < 2**31 else f"ZS:f:{score}"

    return spelled(hits.score, tag)

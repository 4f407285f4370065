"""The formats with one line for each hit."""

import math
import operator
from collections.abc import Iterable, Iterator

import numpy as np

from pairalign.arrays.spans import Spans
from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns
from pairalign.output.batches import in_laps
from pairalign.output.edits import edits_of
from pairalign.output.names import Speller
from pairalign.output.queries import roles_of
from pairalign.text.fields import Column, joined, lines, spelled

_POSITIONS = ("query_start", "query_end", "target_start", "target_end")
_COUNTS = ("length", "matches", "mismatches", "gaps", "gap_opens", "positives")
_ALIGNMENT_FIELDS = (*_COUNTS, "identity", "cigar")
_SEQUENCE_FIELDS = ("strand", "query_length", "target_length", "query_frame", "target_frame")
_HIT_FIELDS = ("query_id", "target_id", "score", *_POSITIONS)
# New columns go last, as scripts count them.
_LAST_FIELDS = (
    "bit_score",
    "evalue",
    "query_coverage",
    "target_coverage",
    "query_description",
    "target_description",
)
_COLUMNS = (*_HIT_FIELDS, *_ALIGNMENT_FIELDS, *_SEQUENCE_FIELDS, *_LAST_FIELDS)
_values = operator.attrgetter(
    *(f"alignment.{name}" if name in _ALIGNMENT_FIELDS else name for name in _COLUMNS)
)


def tsv(batches: Iterable[HitColumns]) -> Iterator[str]:
    """A header, then the fields of `Hit` and `Alignment`."""
    cell = Speller("tsv")
    yield "\t".join(_COLUMNS) + "\n"
    for hits in batches:
        fields = _tsv_fields(hits, cell)
        yield from lines(*(fields[name] for name in _COLUMNS))


def _tsv_fields(hits: HitColumns, cell: Speller) -> dict[str, Column]:
    fields: dict[str, Column] = {}
    sides = {"query": (hits.queries, hits.query_rows), "target": (hits.targets, hits.target_rows)}
    for side, (named, rows) in sides.items():
        fields[f"{side}_id"] = cell.column(named.ids, rows)
    for side, (named, rows) in sides.items():
        start, end = fields[f"{side}_start"], fields[f"{side}_end"] = getattr(hits, f"{side}_range")
        fields[f"{side}_length"] = length = getattr(hits, f"{side}_length")
        fields[f"{side}_frame"] = getattr(hits, f"{side}_frame")
        shares = np.minimum((end - start) / np.maximum(length, 1), 1.0)
        fields[f"{side}_coverage"] = spelled(shares, "{:.4f}".format)
        fields[f"{side}_description"] = cell.column(named.sequences.descriptions or (), rows)
    return fields | {
        **hits.tally._asdict(),
        "length": hits.tally.length,
        "score": spelled(hits.traced.score, str),
        "positives": hits.traced.positives,
        "identity": spelled(hits.tally.identity, "{:.4f}".format),
        "cigar": hits.cigar,
        "strand": strand_column(hits),
        "bit_score": spelled(
            hits.bit_score, lambda bits: "" if math.isnan(bits) else f"{bits:.1f}"
        ),
        "evalue": spelled(
            hits.evalue, lambda evalue: "" if math.isnan(evalue) else f"{evalue:.3g}"
        ),
    }


def jsonl(hits: Iterable[Hit]) -> Iterator[str]:
    """The same fields and the two gapped rows, as one object on each line."""
    import json

    for hit in hits:
        fields = dict(zip(_COLUMNS, _values(hit), strict=True))
        fields["aligned_query"] = hit.alignment.aligned_query
        fields["aligned_target"] = hit.alignment.aligned_target
        yield json.dumps(fields).replace("\x7f", "\\u007f") + "\n"


def paf(batches: Iterable[HitColumns]) -> Iterator[str]:
    """minimap2's 12 columns, with the edit distance, the score and the CIGAR as tags."""
    cell = Speller("paf")
    for batch in batches:
        refuse_translated(batch)
        hits, rows = in_laps(batch)
        matches, length = hits.tally.matches, hits.tally.length
        edits = np.where(hits.has_strands, edits_of(hits)[0], length - matches)
        yield from lines(
            cell.column(hits.queries.ids, hits.query_rows),
            *(hits.query_length, *hits.query_range, strand_column(hits)),
            cell.column(hits.targets.ids, hits.target_rows),
            *(
                hits.target_length,
                *hits.target_range,
                matches,
                length,
                roles_of(batch).quality[rows],
            ),
            *(joined(b"NM:i:", edits), score_tags(hits), joined(b"cg:Z:", hits.cigar)),
        )


def refuse_translated(hits: HitColumns) -> None:
    """A CIGAR of amino acids would not fit the positions."""
    if hits.is_translated.any():
        raise ValueError("sam and paf cannot hold translated hits: use blast6, tsv or jsonl")


def strand_column(hits: HitColumns) -> Spans:
    """Each hit's "+" or "-"."""
    return spelled(hits.is_minus, "+-".__getitem__)


def score_tags(hits: HitColumns) -> Spans:
    """The standard AS tag holds 32-bit integers, so other scores get a tag of our own."""

    def tag(score: float) -> str:
        return f"AS:i:{score}" if isinstance(score, int) and abs(score) < 2**31 else f"ZS:f:{score}"

    return spelled(hits.traced.score, tag)

"""The formats with one line for each hit."""

import math
import operator
from collections.abc import Iterable, Iterator

import numpy as np

from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit, is_translated
from pairalign.hit_columns import HitColumns, Integers
from pairalign.model.collection import Spans
from pairalign.output.batches import ByQuery
from pairalign.output.edits import edits_of
from pairalign.output.names import Speller
from pairalign.output.queries import NO_QUALITY, roles_of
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
        for figure in "start", "end", "length", "frame":
            fields[f"{side}_{figure}"] = getattr(hits, f"{side}_{figure}")
        fields[f"{side}_description"] = cell.column(named.sequences.descriptions or (), rows)
    return fields | {
        **hits.tally._asdict(),
        "length": hits.tally.length,
        "score": spelled(hits.score, str),
        "positives": hits.positives,
        "identity": spelled(hits.tally.identity, "{:.4f}".format),
        "query_coverage": _coverage(hits.query_end - hits.query_start, hits.query_length),
        "target_coverage": _coverage(hits.target_end - hits.target_start, hits.target_length),
        "cigar": hits.cigar,
        "strand": strand_column(hits),
        "bit_score": spelled(
            hits.bit_score, lambda bits: "" if math.isnan(bits) else f"{bits:.1f}"
        ),
        "evalue": spelled(
            hits.evalue, lambda evalue: "" if math.isnan(evalue) else f"{evalue:.3g}"
        ),
    }


def _coverage(letters: Integers, lengths: Integers) -> Spans:
    return spelled(np.minimum(letters / np.maximum(lengths, 1), 1.0), "{:.4f}".format)


def jsonl(hits: Iterable[Hit]) -> Iterator[str]:
    """The same fields and the two gapped rows, as one object on each line."""
    import json

    for hit in hits:
        fields = dict(zip(_COLUMNS, _values(hit), strict=True))
        fields["aligned_query"] = hit.alignment.aligned_query
        fields["aligned_target"] = hit.alignment.aligned_target
        yield json.dumps(fields).replace("\x7f", "\\u007f") + "\n"


def paf(batches: Iterable[HitColumns | ByQuery[Hit]]) -> Iterator[str]:
    """minimap2's 12 columns, with the edit distance, the score and the CIGAR as tags."""
    cell = Speller("paf")
    for batch in batches:
        hits, qualities = _with_qualities(batch)
        matches, length = hits.tally.matches, hits.tally.length
        edits = np.where(hits.has_strands, edits_of(hits)[0], length - matches)
        yield from lines(
            cell.column(hits.queries.ids, hits.query_rows),
            *(hits.query_length, hits.query_start, hits.query_end, strand_column(hits)),
            cell.column(hits.targets.ids, hits.target_rows),
            *(hits.target_length, hits.target_start, hits.target_end, matches, length, qualities),
            *(joined(b"NM:i:", edits), score_tags(hits), joined(b"cg:Z:", hits.cigar)),
        )


def _with_qualities(batch: HitColumns | ByQuery[Hit]) -> tuple[HitColumns, Integers]:
    if isinstance(batch, HitColumns):
        return batch, np.full(len(batch), NO_QUALITY)
    refuse_translated(hit for hits in batch for hit in hits)
    rows = [
        (piece, role.quality)
        for hits in batch
        for hit, role in zip(hits, roles_of(hits), strict=True)
        for piece in split_at_origin(hit)
    ]
    qualities = np.array([quality for _, quality in rows], np.int64)
    return HitColumns.of([piece for piece, _ in rows]), qualities


def refuse_translated(hits: Iterable[Hit]) -> None:
    """A CIGAR of amino acids would not fit the positions."""
    if any(map(is_translated, hits)):
        raise ValueError("sam and paf cannot hold translated hits: use blast6, tsv or jsonl")


def strand_column(hits: HitColumns) -> Spans:
    """Each hit's "+" or "-"."""
    return spelled(hits.is_minus, "+-".__getitem__)


def score_tags(hits: HitColumns) -> Spans:
    """The standard AS tag holds 32-bit integers, so other scores get a tag of our own."""

    def tag(score: float) -> str:
        return f"AS:i:{score}" if isinstance(score, int) and abs(score) < 2**31 else f"ZS:f:{score}"

    return spelled(hits.score, tag)

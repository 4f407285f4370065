"""The formats with one line for each hit."""

import operator
from collections.abc import Iterable, Iterator

from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit, has_strands
from pairalign.output.edits import edits_of, has_plain_bases
from pairalign.output.names import Speller
from pairalign.output.queries import by_query, roles_of

_POSITIONS = ("query_start", "query_end", "target_start", "target_end")
_COUNTS = ("length", "matches", "mismatches", "gaps", "gap_opens", "positives")
_ALIGNMENT_FIELDS = (*_COUNTS, "identity", "cigar")
_SEQUENCE_FIELDS = ("strand", "query_length", "target_length", "query_frame", "target_frame")
_HIT_FIELDS = ("query_id", "target_id", "score", *_POSITIONS)
# New columns go last, as scripts count them. `tsv` spells these itself.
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


def tsv(hits: Iterable[Hit]) -> Iterator[str]:
    """A header, then the fields of `Hit` and `Alignment`."""
    cell = Speller("tsv")
    yield "\t".join(_COLUMNS) + "\n"
    for hit in hits:
        *values, bit_score, evalue, of_query, of_target, about_query, about_target = _values(hit)
        values[_COLUMNS.index("identity")] = f"{hit.alignment.identity:.4f}"
        query, target, *figures = values
        statistics = "\t" if evalue is None else f"{bit_score:.1f}\t{evalue:.3g}"
        fields = cell(query), cell(target), *figures
        yield "\t".join(map(str, fields)) + (
            f"\t{statistics}\t{of_query:.4f}\t{of_target:.4f}\t"
            f"{cell(about_query)}\t{cell(about_target)}\n"
        )


def jsonl(hits: Iterable[Hit]) -> Iterator[str]:
    """The same fields and the two gapped rows, as one object on each line."""
    import json

    for hit in hits:
        fields = dict(zip(_COLUMNS, _values(hit), strict=True))
        fields["aligned_query"] = hit.alignment.aligned_query
        fields["aligned_target"] = hit.alignment.aligned_target
        yield json.dumps(fields).replace("\x7f", "\\u007f") + "\n"


def paf(hits: Iterable[Hit]) -> Iterator[str]:
    """minimap2's 12 columns, with the edit distance, the score and the CIGAR as tags."""
    cell = Speller("paf")
    for of_query in map(list, by_query(hits)):
        for hit, role in zip(of_query, roles_of(of_query), strict=True):
            for piece in split_at_origin(hit):
                yield _paf_line(piece, role.quality, cell)


def _paf_line(hit: Hit, quality: int, cell: Speller) -> str:
    found = hit.alignment
    matches, length = found.matches, found.length
    cigar_tells = has_plain_bases(found) or not has_strands(hit)
    edits = length - matches if cigar_tells else edits_of(found)[0]
    return (
        f"{cell(hit.query_id)}\t{hit.query_length}\t{hit.query_start}\t{hit.query_end}\t"
        f"{hit.strand}\t{cell(hit.target_id)}\t{hit.target_length}\t{found.target_start}\t"
        f"{found.target_end}\t{matches}\t{length}\t{quality}\tNM:i:{edits}\t"
        f"{score_tag(found.score)}\tcg:Z:{found.cigar}\n"
    )


def score_tag(score: float) -> str:
    """The standard AS tag holds 32-bit integers, so other scores get a tag of our own."""
    return f"AS:i:{score}" if isinstance(score, int) and abs(score) < 2**31 else f"ZS:f:{score}"

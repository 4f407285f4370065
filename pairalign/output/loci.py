"""The text view of a search with `best_per_region`: a table with a row for each locus."""

from collections.abc import Iterable, Iterator

from pairalign.hit import Hit, has_strands
from pairalign.io import Record
from pairalign.output.unrelated import unrelated_note
from pairalign.sequences.coordinates import other_side, range_in
from pairalign.text.figures import percent
from pairalign.text.terminal import printable, width_of

_WIDEST_NAME = 60  # A longer one is shown whole, and pushes its own row out of line.


def table_of_loci(results: Iterable[Hit | Record], side: str) -> Iterator[str]:
    """The hits in their order along each "query" or "target". Positions count from 1."""
    hits = (result for result in results if isinstance(result, Hit))
    placed = [
        ((getattr(hit, f"{side}_index"), *range_in(hit, side)), _cells(hit, side)) for hit in hits
    ]
    rows = [cells for _, cells in sorted(placed, key=lambda row: row[0])]
    if not rows:
        yield "no hits\n"
        return
    headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    lines = [headings, *([row[heading] for heading in headings] for row in rows)]
    widths = [min(max(map(width_of, cells)), _WIDEST_NAME) for cells in zip(*lines, strict=True)]
    for cells in lines:
        padded = map(_padded, cells, widths, headings)
        yield "  ".join(padded).rstrip() + "\n"


def _cells(hit: Hit, side: str) -> dict[str, str]:
    """One row, by heading. A cell is empty where it does not apply."""
    partner, (start, end) = other_side(side), range_in(hit, side)
    is_minus = (hit.strand == "-") != (hit.target_frame < 0)
    length = getattr(hit, f"{side}_length")
    return {
        side: printable(getattr(hit, f"{side}_id")),
        "start": str(start + 1),
        "end": str(end if end <= length else (end - 1) % length + 1),  # as on a circle's map
        "strand": "+-"[is_minus] if has_strands(hit) else "",
        partner: printable(getattr(hit, f"{partner}_id")),
        "identity": percent(hit.identity),
        f"{partner} cover": percent(getattr(hit, f"{partner}_coverage")),
        "gaps": str(hit.alignment.gaps),
        "score": str(hit.score),
        "E-value": "" if hit.evalue is None else f"{hit.evalue:.2g}",
        "description": printable(getattr(hit, f"{partner}_description")),
        "note": unrelated_note(hit),
    }


def _padded(cell: str, width: int, heading: str) -> str:
    spaces = " " * (width - width_of(cell))
    return cell + spaces if heading in ("query", "target", "description", "note") else spaces + cell

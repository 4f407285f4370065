"""The default view, for people."""

import itertools
from collections.abc import Iterable, Iterator

from pairalign.hit import (
    Hit,
    crosses_origin,
    has_strands,
    is_translated,
    renumbering,
    reversed_length,
    target_stretches,
    title_of,
)
from pairalign.io import Record
from pairalign.output.grouping import by_query
from pairalign.output.overhangs import overhang_length, rows_with_overhangs
from pairalign.output.unrelated import unrelated_note
from pairalign.text.drawing import WIDTH, draw_text
from pairalign.text.figures import covers, out_of, percent
from pairalign.text.terminal import printable

_COLOURS = {"=": "32", "X": "31", "I": "33", "D": "33"}
_WIDEST_NAME = 40
_WIDEST_DESCRIPTION = 44  # in the table; above its alignment it is whole
_LONGEST_OVERHANG = 10 * WIDTH  # so that a genome does not bury a read


def text(results: Iterable[Hit | Record], color: bool) -> Iterator[str]:
    """Each alignment under a summary. A query's hits with E-values first get a table."""
    for group in by_query(results):
        first = next(group)
        if isinstance(first, Record):
            yield f"{_bold(printable(first.id), color)} ({len(first.sequence)}): no hits\n\n"
            continue
        hits: Iterable[Hit] = (
            hit for hit in itertools.chain([first], group) if isinstance(hit, Hit)
        )
        if first.evalue is not None:
            hits = list(hits)
            yield ranking([hit for hit in hits if hit.evalue is not None], color)
        for hit in hits:
            yield one_alignment(hit, color)


def ranking(hits: list[Hit], color: bool) -> str:
    """A line for each of a query's hits, which have E-values."""
    first, names = hits[0], [printable(hit.target_id) for hit in hits]
    width = min(max(6, *map(len, names)), _WIDEST_NAME)
    query = f"{printable(first.query_id)} ({first.query_length})"
    lines = [f"{_bold(query, color)}: {len(hits)} {'hit' if len(hits) == 1 else 'hits'}"]
    if first.query_description:
        lines.append(printable(first.query_description))
    side = " frame" if is_translated(first) else "strand" if has_strands(first) else ""
    heading = f"{'target':<{width}}   score    bits   E-value  identity  length  query cover"
    heading += f"  {side}" * bool(side)
    lines += ["", heading + "  description" * any(hit.target_description for hit in hits)]
    for name, hit in zip(names, hits, strict=True):
        line = (
            f"{name:<{width}} {hit.score:>7} {hit.bit_score:>7.1f} {hit.evalue:>9.2g} "
            f"{percent(hit.alignment.identity):>9} {hit.alignment.length:>7} "
            f"{percent(hit.query_coverage):>12}"
        )
        if side:
            frames = [f"{frame:+}" for frame in (hit.query_frame, hit.target_frame) if frame]
            line += f"{'/'.join(frames) or hit.strand:>8}"
        lines.append(f"{line}  {_shortened(printable(hit.target_description))}".rstrip())
    return "\n".join(lines) + "\n\n"


def one_alignment(hit: Hit, color: bool) -> str:
    """The names, the figures and the drawing."""
    lines = [_bold(title_of(hit), color)]
    if hit.query_description and hit.evalue is None:  # otherwise the table has given it
        lines.append(f"query:  {printable(hit.query_description)}")
    if hit.target_description:
        lines.append(f"target: {printable(hit.target_description)}")
    lines += filter(None, [*_figures(hit), unrelated_note(hit)])
    rows = rows_with_overhangs(hit, _LONGEST_OVERHANG)
    if hidden := hit.alignment.length + overhang_length(hit) - len(rows.operations):
        lines.append(
            f"the overhangs' outer {hidden} letters are not drawn; the pair format has all"
        )
    if crosses_origin(hit):
        lines.append(f"crosses the origin: target {target_stretches(hit)}")
    drawing = draw_text(rows, _paint if color else None, reversed_length(hit), renumbering(hit))
    return "\n".join(lines) + f"\n\n{drawing}\n\n"


def _figures(hit: Hit) -> list[str]:
    """As in needle, the overhangs of a semiglobal alignment count as gaps."""
    found, overhangs = hit.alignment, overhang_length(hit)
    figures = [f"score {found.score}"]
    if hit.evalue is not None:
        figures.append(f"{hit.bit_score:.1f} bits, E-value {hit.evalue:.2g}")
    if not (length := found.length + overhangs):
        return [", ".join(figures)]
    counts = {
        "identity": found.matches,
        "positives": found.positives,
        "gaps": found.gaps + overhangs,
    }
    figures += [f"{label} {out_of(count, length)}" for label, count in counts.items()]
    extent = covers(hit.query_coverage, hit.target_coverage)
    if overhangs and found.length:
        extent += f"; without the overhangs, identity is {percent(found.identity)}"
    return [", ".join(figures), extent]


def _shortened(description: str) -> str:
    is_short = len(description) <= _WIDEST_DESCRIPTION
    return description if is_short else description[: _WIDEST_DESCRIPTION - 3] + "..."


def _paint(letters: str, operation: str) -> str:
    return f"\x1b[{_COLOURS[operation]}m{letters}\x1b[0m"


def _bold(words: str, color: bool) -> str:
    return f"\x1b[1m{words}\x1b[0m" if color else words

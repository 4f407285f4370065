"""The default view, for people."""

import itertools
from collections.abc import Iterable, Iterator

from pairalign.hit import Hit, is_translated, reversed_length
from pairalign.io import Record
from pairalign.text.drawing import draw_text
from pairalign.text.terminal import printable

_COLOURS = {"=": "32", "X": "31", "I": "33", "D": "33"}
_WIDEST_NAME = 40


def text(results: Iterable[Hit | Record], color: bool) -> Iterator[str]:
    """Each alignment under a summary. A query's hits with E-values first get a table."""
    for _, group in itertools.groupby(results, key=query_key):
        first = next(group)
        if isinstance(first, Record):
            yield f"{_bold(printable(first.id), color)} ({len(first.sequence)}): no hits\n\n"
            continue
        hits: Iterable[Hit] = (
            hit for hit in itertools.chain([first], group) if isinstance(hit, Hit)
        )
        if first.evalue is not None:
            hits = list(hits)
            yield ranking(hits, color)
        for hit in hits:
            yield one_alignment(hit, color)


def query_key(result: Hit | Record) -> object:
    """A key that groups one query's hits, and leaves each query without a hit on its own."""
    return (result.query_index, result.query_id) if isinstance(result, Hit) else object()


def ranking(hits: list[Hit], color: bool) -> str:
    """A line for each of a query's hits, which have E-values."""
    names = [printable(hit.target_id) for hit in hits]
    width = min(max(6, *map(len, names)), _WIDEST_NAME)
    query = f"{printable(hits[0].query_id)} ({hits[0].query_length})"
    lines = [
        f"{_bold(query, color)}: {len(hits)} {'hit' if len(hits) == 1 else 'hits'}\n",
        f"{'target':<{width}}   score    bits   E-value  identity  length",
    ]
    for name, hit in zip(names, hits, strict=True):
        lines.append(
            f"{name:<{width}} {hit.score:>7} {hit.bit_score:>7.1f} {hit.evalue:>9.2g} "
            f"{hit.alignment.identity:>9.1%} {hit.alignment.length:>7}"
        )
    return "\n".join(lines) + "\n\n"


def one_alignment(hit: Hit, color: bool) -> str:
    """The names, the figures and the drawing."""
    found = hit.alignment
    title = (
        f"{printable(hit.query_id)} ({hit.query_length}) against "
        f"{printable(hit.target_id)} ({hit.target_length})"
        f"{_orientation(hit)}"
    )
    figures = [f"score {found.score}"]
    if hit.evalue is not None:
        figures.append(f"{hit.bit_score:.1f} bits, E-value {hit.evalue:.2g}")
    if length := found.length:
        counts = ("identity", found.matches), ("positives", found.positives), ("gaps", found.gaps)
        figures += [f"{label} {count}/{length} ({count / length:.1%})" for label, count in counts]
    drawing = draw_text(found, _paint if color else None, reversed_length(hit))
    return f"{_bold(title, color)}\n{', '.join(figures)}\n\n{drawing}\n\n"


def _orientation(hit: Hit) -> str:
    if not is_translated(hit):
        return ", minus strand" if hit.strand == "-" else ""
    sides = (
        ("query", hit.query_frame, hit.query_start, hit.query_end),
        ("target", hit.target_frame, hit.target_start, hit.target_end),
    )
    return "".join(
        f", {side} frame {frame:+} (bases {start + 1}-{end})"
        for side, frame, start, end in sides
        if frame
    )


def _paint(letters: str, operation: str) -> str:
    return f"\x1b[{_COLOURS[operation]}m{letters}\x1b[0m"


def _bold(words: str, color: bool) -> str:
    return f"\x1b[1m{words}\x1b[0m" if color else words

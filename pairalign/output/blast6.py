"""BLAST's tabular format, with its names for the columns and its spelling of their values."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Integers
from pairalign.arrays.runs import ranks_in_runs, run_numbers, starts_a_run
from pairalign.arrays.spans import Spans
from pairalign.hit import Hit, is_translated
from pairalign.hit_columns import HitColumns
from pairalign.output.batches import in_laps
from pairalign.output.names import Speller, cell
from pairalign.sequences.strands import reverse_complement
from pairalign.text.cigar import runs_of
from pairalign.text.fields import Column, joined, lines, spelled, texts


class _Rows(NamedTuple):
    """Hits, and what their columns need to know beyond them."""

    hits: HitColumns
    spell: Speller

    def each(self, text_of: Callable[[Hit], str]) -> Spans:
        """A column that is made hit by hit, as the few that show letters are."""
        return texts(list(map(text_of, self.hits)))


_STANDARD = "qaccver saccver pident length mismatch gapopen qstart qend sstart send evalue bitscore"
_COLUMNS: dict[str, Callable[[_Rows], Column]] = {
    **dict.fromkeys(
        ("qseqid", "qacc", "qaccver"),
        lambda rows: rows.spell.column(rows.hits.query_id),
    ),
    **dict.fromkeys(
        ("sseqid", "sacc", "saccver"),
        lambda rows: rows.spell.column(rows.hits.target_id),
    ),
    "pident": lambda rows: spelled(100 * rows.hits.alignment.tally.identity, "{:.3f}".format),
    "length": lambda rows: rows.hits.alignment.tally.length,
    "mismatch": lambda rows: rows.hits.alignment.tally.mismatches,
    "gapopen": lambda rows: rows.hits.alignment.tally.gap_opens,
    "qstart": lambda rows: _query_ends(rows.hits)[0],
    "qend": lambda rows: _query_ends(rows.hits)[1],
    "sstart": lambda rows: _target_ends(rows.hits)[0],
    "send": lambda rows: _target_ends(rows.hits)[1],
    "evalue": lambda rows: spelled(rows.hits.evalue, _spell_evalue),
    "bitscore": lambda rows: spelled(rows.hits.bit_score, _spell_bits),
    "score": lambda rows: spelled(rows.hits.score, str),
    "qlen": lambda rows: rows.hits.query_length,
    "slen": lambda rows: rows.hits.target_length,
    "nident": lambda rows: rows.hits.alignment.tally.matches,
    "positive": lambda rows: rows.hits.alignment.positives,
    "ppos": lambda rows: spelled(
        100 * rows.hits.alignment.positives / rows.hits.alignment.tally.length, "{:.2f}".format
    ),
    "gaps": lambda rows: rows.hits.alignment.tally.gaps,
    "qcovs": lambda rows: _percent(_covered(rows.hits), rows.hits.query_length),
    "qcovhsp": lambda rows: _percent(np.ptp(rows.hits.query_range, 0), rows.hits.query_length),
    "scovhsp": lambda rows: _percent(np.ptp(rows.hits.target_range, 0), rows.hits.target_length),
    **dict.fromkeys(
        ("stitle", "salltitles"), lambda rows: rows.each(lambda hit: rows.spell(_title(hit)))
    ),
    "sstrand": lambda rows: _strands(rows.hits),
    "qframe": lambda rows: _frames(rows.hits)[0],
    "sframe": lambda rows: _frames(rows.hits)[1],
    "frames": lambda rows: joined(*_frames(rows.hits), separator=b"/"),
    "qseq": lambda rows: rows.each(
        lambda hit: _sequence_cell(_letters(hit, hit.alignment.aligned_query))
    ),
    "sseq": lambda rows: rows.each(
        lambda hit: _sequence_cell(_letters(hit, hit.alignment.aligned_target))
    ),
    "btop": lambda rows: rows.each(lambda hit: _sequence_cell(_trace(hit))),
}


def parse_columns(columns: str | Iterable[str]) -> list[str]:
    """The names in what BLAST's -outfmt takes, or in a list. As there, a repeat is dropped."""
    is_list = isinstance(columns, Iterable) and not isinstance(columns, str | bytes)
    given = list(columns) if is_list else [columns]
    texts = [each for each in given if isinstance(each, str)]
    if len(texts) < len(given):
        raise TypeError(f"columns must be a str or a list of str, not {columns!r}")
    words = " ".join(texts).replace(",", " ").split()
    if words[:1] == ["6"]:
        words = words[1:] or ["std"]
    names = [name for word in words for name in (_STANDARD if word == "std" else word).split()]
    unknown = [name for name in names if name not in _COLUMNS]
    if unknown or not names:
        fault = f"unknown column {unknown[0]!r}" if unknown else "no column is named"
        raise ValueError(f"{fault}: use std, {', '.join(_COLUMNS)}")
    return list(dict.fromkeys(names))


def blast6(batches: Iterable[HitColumns], names: Sequence[str] | None) -> Iterator[str]:
    """A query's rows with one target come together, in the place of the first, as readers need."""
    columns, spell = [_COLUMNS[name] for name in names or _STANDARD.split()], Speller("blast6")
    for batch in batches:
        rows = _Rows(_by_target(in_laps(batch)[0]), spell)
        yield from lines(*(column(rows) for column in columns))


def _by_target(hits: HitColumns) -> HitColumns:
    """Each run of one query's hits, by target and by its name, as readers see only the names."""
    if starts_a_run(hits.query_rows).all():
        return hits
    keys = run_numbers(hits.query_rows), hits.target_names
    return hits.take(np.lexsort((_first_rows(*keys, hits.target_index), _first_rows(*keys))))


def _first_rows(*keys: Integers) -> Integers:
    """For each row, the first that has the same keys."""
    order = np.lexsort(keys)
    firsts = np.empty_like(order)
    firsts[order] = order[np.arange(len(order)) - ranks_in_runs(*(key[order] for key in keys))]
    return firsts


def _is_reversed(hit: Hit) -> bool:
    """Whether BLAST shows the hit backward: on the minus strand it reverses the target."""
    return hit.strand == "-" and not is_translated(hit)


def _query_ends(hits: HitColumns) -> NDArray[Any]:
    return _ends(*hits.query_range, hits.query_frame < 0)


def _target_ends(hits: HitColumns) -> NDArray[Any]:
    falls = (hits.target_frame < 0) | (hits.is_minus & ~is_translated(hits))
    return _ends(*hits.target_range, falls)


def _ends(start: Integers, end: Integers, falls: NDArray[np.bool_]) -> NDArray[Any]:
    """The first and the last position, counted from 1."""
    return np.where(falls, [end, start + 1], [start + 1, end])


def _spell_evalue(evalue: float) -> str:
    if math.isnan(evalue):
        return "nan"
    if evalue < 0.0009:
        return "0.0" if evalue < 1e-180 else f"{evalue:.2e}"
    decimals = 3 if evalue < 0.1 else 2 if evalue < 1 else 1 if evalue < 10 else 0
    return f"{evalue:.{decimals}f}"


def _spell_bits(bits: float) -> str:
    return f"{bits:.3e}" if bits > 99_999 else str(int(bits)) if bits > 99.9 else f"{bits:.1f}"


def _covered(hits: HitColumns) -> Integers:
    """The query's letters in any of its rows with this target."""
    pairs = _first_rows(hits.query_rows, hits.target_names, hits.target_index)
    # Each pair gets a stretch of the number line to itself, so that one sweep serves them all.
    starts, ends = (at + pairs * hits.query_length.max(initial=0) for at in hits.query_range)
    order = np.lexsort((starts, pairs))
    reached = np.maximum.accumulate(np.append(0, ends[order]))
    added = np.maximum(reached[1:] - np.maximum(starts[order], reached[:-1]), 0)
    covered: Integers = np.bincount(pairs[order], added).astype(np.int64)[pairs]
    return covered


def _percent(letters: Integers, lengths: Integers) -> Integers:
    """A rounded percentage, which is never rounded up to 100."""
    percent = 100 * letters / np.maximum(lengths, 1)
    return np.where(percent < 99, percent + 0.5, percent).astype(np.int64)


def _title(hit: Hit) -> str:
    return f"{hit.target_id} {hit.target_description}".strip(" ")


def _strands(hits: HitColumns) -> Spans:
    kinds = np.where(is_translated(hits) | ~hits.has_strands, 2, hits.is_minus)
    return texts(["plus", "minus", "N/A"]).take(kinds)


def _frames(hits: HitColumns) -> NDArray[Any]:
    strands = [np.ones_like(hits.query_frame), np.where(hits.is_minus, -1, 1)]
    return np.where(is_translated(hits), [hits.query_frame, hits.target_frame], strands)


def _letters(hit: Hit, row: str) -> str:
    """A gapped row along the query as given, in capitals unless the case was scored."""
    row = row if hit.aligner.case_sensitive else row.upper()
    return reverse_complement(row) if _is_reversed(hit) else row


def _sequence_cell(letters: str) -> str:
    """A row may start with a gap, which must stay one. Free text is escaped as a name is."""
    return letters if re.fullmatch(r"[A-Za-z0-9*-]*", letters) else cell(letters)


def _trace(hit: Hit) -> str:
    """The length of each run of matches, and both letters of every other column."""
    found, pieces, column = hit.alignment, [], 0
    query, target = _letters(hit, found.aligned_query), _letters(hit, found.aligned_target)
    for length, operation in runs_of(found.cigar)[:: -1 if _is_reversed(hit) else 1]:
        run = slice(column, column + length)
        pairs = map(str.__add__, query[run], target[run])
        pieces += [str(length)] if operation == "=" else list(pairs)
        column += length
    return "".join(pieces)

"""BLAST's tabular format, with its names for the columns and its spelling of their values."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit, has_strands, is_translated
from pairalign.model.molecules import reverse_complement
from pairalign.output.names import Speller, cell
from pairalign.output.queries import by_query
from pairalign.text.cigar import runs_of


class _Row(NamedTuple):
    """A hit, and what its columns need to know beyond it."""

    hit: Hit
    covered: int  # the query's letters in any of its rows with this target
    spell: Speller


_STANDARD = "qaccver saccver pident length mismatch gapopen qstart qend sstart send evalue bitscore"
_COLUMNS: dict[str, Callable[[_Row], object]] = {
    **dict.fromkeys(("qseqid", "qacc", "qaccver"), lambda row: row.spell(row.hit.query_id)),
    **dict.fromkeys(("sseqid", "sacc", "saccver"), lambda row: row.spell(row.hit.target_id)),
    "pident": lambda row: f"{100 * row.hit.alignment.identity:.3f}",
    "length": lambda row: row.hit.alignment.length,
    "mismatch": lambda row: row.hit.alignment.mismatches,
    "gapopen": lambda row: row.hit.alignment.gap_opens,
    "qstart": lambda row: row.hit.query_end if row.hit.query_frame < 0 else row.hit.query_start + 1,
    "qend": lambda row: row.hit.query_start + 1 if row.hit.query_frame < 0 else row.hit.query_end,
    "sstart": lambda row: row.hit.target_end if _falls(row.hit) else row.hit.target_start + 1,
    "send": lambda row: row.hit.target_start + 1 if _falls(row.hit) else row.hit.target_end,
    "evalue": lambda row: _spell_evalue(row.hit.evalue),
    "bitscore": lambda row: _spell_bits(row.hit.bit_score),
    "score": lambda row: row.hit.score,
    "qlen": lambda row: row.hit.query_length,
    "slen": lambda row: row.hit.target_length,
    "nident": lambda row: row.hit.alignment.matches,
    "positive": lambda row: row.hit.alignment.positives,
    "ppos": lambda row: f"{100 * row.hit.alignment.positives / row.hit.alignment.length:.2f}",
    "gaps": lambda row: row.hit.alignment.gaps,
    "qcovs": lambda row: _percent_of_query(row.hit, row.covered),
    "qcovhsp": lambda row: _percent_of_query(row.hit, row.hit.query_end - row.hit.query_start),
    **dict.fromkeys(("stitle", "salltitles"), lambda row: row.spell(_title(row.hit))),
    "sstrand": lambda row: _strand(row.hit),
    "qframe": lambda row: _frames(row.hit)[0],
    "sframe": lambda row: _frames(row.hit)[1],
    "frames": lambda row: "{}/{}".format(*_frames(row.hit)),
    "qseq": lambda row: _sequence_cell(_letters(row.hit, row.hit.alignment.aligned_query)),
    "sseq": lambda row: _sequence_cell(_letters(row.hit, row.hit.alignment.aligned_target)),
    "btop": lambda row: _sequence_cell(_trace(row.hit)),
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


def blast6(hits: Iterable[Hit], names: Sequence[str] | None) -> Iterator[str]:
    """A query's rows with one target come together, in the place of the first, as readers need."""
    names = names or _STANDARD.split()
    columns, needs_cover = [_COLUMNS[name] for name in names], "qcovs" in names
    spell = Speller("blast6")
    for of_query in by_query(hits):
        for of_target in _by_target(of_query):
            covered = _covered(of_target) if needs_cover else 0
            for hit in of_target:
                row = _Row(hit, covered, spell)
                yield "\t".join([str(column(row)) for column in columns]) + "\n"


def _by_target(hits: Iterable[Hit]) -> list[list[Hit]]:
    """Each target's rows. Targets of one name are neighbours, as readers see only the names."""
    by_name: dict[str, dict[int, list[Hit]]] = {}
    for hit in hits:
        rows = by_name.setdefault(hit.target_id, {}).setdefault(hit.target_index, [])
        rows += split_at_origin(hit)
    return [rows for namesakes in by_name.values() for rows in namesakes.values()]


def _is_turned(hit: Hit) -> bool:
    """On the minus strand, BLAST reverses the target where we reverse the query."""
    return hit.strand == "-" and not is_translated(hit)


def _falls(hit: Hit) -> bool:
    """Whether the target's positions fall."""
    return hit.target_frame < 0 or _is_turned(hit)


def _spell_evalue(evalue: float | None) -> str:
    if evalue is None:
        return "nan"
    if evalue < 0.0009:
        return "0.0" if evalue < 1e-180 else f"{evalue:.2e}"
    decimals = 3 if evalue < 0.1 else 2 if evalue < 1 else 1 if evalue < 10 else 0
    return f"{evalue:.{decimals}f}"


def _spell_bits(bits: float | None) -> str:
    if bits is None:
        return "nan"
    return f"{bits:.3e}" if bits > 99_999 else str(int(bits)) if bits > 99.9 else f"{bits:.1f}"


def _covered(hits: list[Hit]) -> int:
    total = reached = 0
    for start, end in sorted((hit.query_start, hit.query_end) for hit in hits):
        total += max(end - max(start, reached), 0)
        reached = max(reached, end)
    return total


def _percent_of_query(hit: Hit, letters: int) -> int:
    """Rounded, except that 100 is kept for the whole query."""
    percent = 100 * letters / max(hit.query_length, 1)
    return int(percent + 0.5 if percent < 99 else percent)


def _title(hit: Hit) -> str:
    return f"{hit.target_id} {hit.target_description}".strip(" ")


def _strand(hit: Hit) -> str:
    if is_translated(hit) or not has_strands(hit):
        return "N/A"
    return "minus" if hit.strand == "-" else "plus"


def _frames(hit: Hit) -> tuple[int, int]:
    if is_translated(hit):
        return hit.query_frame, hit.target_frame
    return 1, -1 if hit.strand == "-" else 1


def _letters(hit: Hit, row: str) -> str:
    """A gapped row along the query as given, in capitals unless the case was scored."""
    row = row if hit.aligner.case_sensitive else row.upper()
    return reverse_complement(row) if _is_turned(hit) else row


def _sequence_cell(letters: str) -> str:
    """A row may start with a gap, which must stay one. Free text is escaped as a name is."""
    return letters if re.fullmatch(r"[A-Za-z0-9*-]*", letters) else cell(letters)


def _trace(hit: Hit) -> str:
    """The length of each run of matches, and both letters of every other column."""
    found, pieces, column = hit.alignment, [], 0
    query, target = _letters(hit, found.aligned_query), _letters(hit, found.aligned_target)
    for length, operation in runs_of(found.cigar)[:: -1 if _is_turned(hit) else 1]:
        run = slice(column, column + length)
        pairs = map(str.__add__, query[run], target[run])
        pieces += [str(length)] if operation == "=" else list(pairs)
        column += length
    return "".join(pieces)

"""Writing hits in standard formats."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from pairalign.hit import Hit, is_translated, target_with_overhangs
from pairalign.io import Record
from pairalign.model.cautions import warn_once
from pairalign.model.sequences import Sequences
from pairalign.output import blast6, gapped, readable, sam, tabular
from pairalign.output.files import open_output
from pairalign.output.queries import gathered

FORMATS = ("text", "pair", "fasta", "sam", "paf", "blast6", "tsv", "jsonl")

_LINE_FORMATS = {
    "pair": gapped.srspair,
    "fasta": gapped.fasta,
    "paf": tabular.paf,
    "tsv": tabular.tsv,
    "jsonl": tabular.jsonl,
}
_WITHOUT_EMPTY_ALIGNMENTS = ("pair", "paf", "blast6")


def write(
    hits: Iterable[Hit | Record],
    file: str | os.PathLike[str] | TextIO | None = None,
    format: str = "text",
    *,
    targets: Sequences | str | os.PathLike[str] | None = None,
    color: bool = False,
    columns: str | Iterable[str] | None = None,
) -> None:
    """Write the hits of `search` or `align_records` as they come.

    Args:
        hits: A `Record` among them stands for a query without a hit.
        file: A text stream, or a path, which is replaced only once all went well. Standard output
            by default.
        format: "text", "pair", "fasta", "sam", "paf", "blast6", "tsv" or "jsonl".
        targets: For "sam", the database or collection that the header lists. Without it, the hits
            are held in memory and the header lists their targets.
        color: For "text", use terminal colours.
        columns: For "blast6", BLAST's names, such as "std qcovs stitle": a list, or a str with
            commas or spaces.

    Raises:
        ValueError: The format or a column is unknown, or the format cannot hold these hits, as
            with proteins in "sam", or a hit whose target is not among `targets`.
        TypeError: An item is neither a `Hit` nor a `Record`.
        OSError: The file cannot be written.

    >>> from pairalign import align_records
    >>> write(align_records({"read": "GATTACA"}, {"gene": "CCGATTACACC"}), format="fasta")
    >read 1-7 score=14
    GATTACA
    >gene 3-9 score=14
    GATTACA
    """
    if format not in FORMATS:
        raise ValueError(f"unknown format {format!r}: use one of {', '.join(FORMATS)}")
    results: Iterable[Hit | Record] = map(_checked, hits)
    if format == "sam" and isinstance(hits, Sequence):  # which the caller may have sorted
        results = gathered(results)
    pieces = render(results, format, targets, color, check_columns(columns, format))
    if isinstance(file, str | os.PathLike):
        with open_output(os.fsdecode(file)) as stream:
            stream.writelines(pieces)
    else:
        (file or sys.stdout).writelines(pieces)


def check_columns(columns: str | Iterable[str] | None, format: str) -> list[str] | None:
    """The names of the columns that were asked for, if any were."""
    if columns is None:
        return None
    if format != "blast6":
        raise ValueError(f"columns can be chosen only in the blast6 format, not in {format}")
    return blast6.parse_columns(columns)


def render(
    results: Iterable[Hit | Record],
    format: str,
    targets: object,
    color: bool,
    columns: Sequence[str] | None,
) -> Iterator[str]:
    """The output, piece by piece."""
    if format == "text":
        return readable.text(results, color)
    if format in ("sam", "paf"):
        results = map(_untranslated, results)
    if format == "sam":
        return sam.sam(results, targets)
    hits: Iterable[Hit] = (result for result in results if isinstance(result, Hit))
    if format in _WITHOUT_EMPTY_ALIGNMENTS:
        hits = _not_empty(hits, format)
    return blast6.blast6(hits, columns) if format == "blast6" else _LINE_FORMATS[format](hits)


def _checked(result: object) -> Hit | Record:
    if not isinstance(result, Hit | Record):
        raise TypeError(
            f"write takes the hits of search() or align_records(), not {type(result).__name__}"
        )
    return result


def _untranslated(result: Hit | Record) -> Hit | Record:
    if isinstance(result, Hit) and is_translated(result):
        raise ValueError("sam and paf cannot hold translated hits: use blast6, tsv or jsonl")
    return result


def _not_empty(hits: Iterable[Hit], format: str) -> Iterator[Hit]:
    empty = 0
    for hit in hits:
        shows_overhangs = format == "pair" and target_with_overhangs(hit) is not None
        if hit.alignment.cigar or (shows_overhangs and hit.query_length + hit.target_length):
            yield hit
        else:
            empty += 1
    if empty:
        warn_once(
            f"{empty} of the pairs have no alignment, and the {format} format leaves them out"
        )

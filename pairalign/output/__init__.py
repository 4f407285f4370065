"""Writing hits in standard formats."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence, Sized
from typing import TextIO

from pairalign.hit import Hit, target_with_overhangs
from pairalign.hit_columns import HitColumns
from pairalign.hit_stream import HitStream, locus_side
from pairalign.io import Record
from pairalign.model.encoding import Sequences
from pairalign.model.numbers import as_switch
from pairalign.model.user_warnings import warn_once
from pairalign.output import blast6, gapped, loci, readable, sam, tabular
from pairalign.output.batches import batches_by_query, batches_of_hits
from pairalign.output.files import open_output

FORMATS = ("text", "pair", "fasta", "sam", "paf", "blast6", "tsv", "jsonl")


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
        hits: A `Record` among them stands for a query without a hit. A list may be in any order.
            For "sam", "paf" and `qcovs`, an iterator must give each query's hits together.
        file: A text stream, or a path, which is replaced only once all went well. Standard output
            by default, or for "-".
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
    results: Iterable[Hit | Record] = hits if isinstance(hits, HitStream) else map(_checked, hits)
    if isinstance(hits, Sized):  # The caller may have sorted them, and a list can be regrouped.
        results = list(results)
    color = as_switch("color", color)
    pieces = render(results, format, targets, color, check_columns(columns, format))
    if file is None or file == "-":
        sys.stdout.writelines(pieces)
    elif isinstance(file, str | os.PathLike):
        with open_output(os.fsdecode(file)) as stream:
            stream.writelines(pieces)
    else:
        file.writelines(pieces)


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
        side = locus_side(results)
        return loci.table_of_loci(results, side) if side else readable.text(results, color)
    if format == "sam":
        return sam.sam(results, targets)
    if format == "tsv":
        return tabular.tsv(batches_of_hits(results))
    if format in ("paf", "blast6"):
        compares_hits = format == "paf" or "qcovs" in (columns or ())
        batches = batches_by_query(results, format if compares_hits else None)
        batches = _aligned_batches(batches, format)
        return tabular.paf(batches) if format == "paf" else blast6.blast6(batches, columns)
    hits = (result for result in results if isinstance(result, Hit))
    if format == "pair":
        return gapped.srspair(_with_rows(hits))
    return gapped.fasta(hits) if format == "fasta" else tabular.jsonl(hits)


def _checked(result: object) -> Hit | Record:
    if not isinstance(result, Hit | Record):
        raise TypeError(
            f"write takes the hits of search() or align_records(), not {type(result).__name__}"
        )
    return result


def _aligned_batches(batches: Iterable[HitColumns], format: str) -> Iterator[HitColumns]:
    empty = 0
    for batch in batches:
        kept = batch.take(batch.alignment.cigar_text.lengths > 0)
        empty += len(batch) - len(kept)
        yield kept
    _warn_of_empty(empty, format)


def _with_rows(hits: Iterable[Hit]) -> Iterator[Hit]:
    empty = 0
    for hit in hits:
        shows_overhangs = target_with_overhangs(hit) is not None
        if hit.alignment.cigar or (shows_overhangs and hit.query_length + hit.target_length):
            yield hit
        else:
            empty += 1
    _warn_of_empty(empty, "pair")


def _warn_of_empty(count: int, format: str) -> None:
    if count:
        warn_once(
            f"{count} of the pairs have no alignment, and the {format} format leaves them out"
        )

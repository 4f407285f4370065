"""SAM, for nucleotides."""

import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import pairalign
from pairalign.batch.columns import NamedColumns, picked
from pairalign.batch.named import read_named
from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit, has_strands
from pairalign.hit_columns import HitColumns, Integers, columns_of_queries
from pairalign.io import Record, read
from pairalign.model.cautions import warn_once
from pairalign.model.collection import Spans
from pairalign.model.molecules import COMPLEMENT
from pairalign.output.batches import ByQuery, batches_by_query
from pairalign.output.edits import AS_STORED, edits_of
from pairalign.output.names import Speller, sam_query, sam_reference
from pairalign.output.queries import NO_QUALITY, gathered, roles_of
from pairalign.output.tabular import refuse_translated, score_tags, strand_column
from pairalign.text.fields import either, joined, lines, spelled, spread, texts
from pairalign.text.terminal import printable

_UNMAPPED, _REVERSE, _SECONDARY, _SUPPLEMENTARY = 0x4, 0x10, 0x100, 0x800

# A target's index, id and length. Hits of separate searches may share the first two.
_Target = tuple[int, str, int]


class _Planned(NamedTuple):
    """One record. A hit has several only across a circle's origin."""

    result: Hit | Record
    flag: int  # without the strand
    quality: int
    links: Sequence[int] = ()  # the records of the read's other parts, counted from this one


class _Records(NamedTuple):
    """Many of those as columns."""

    reads: NamedColumns
    read_rows: Integers
    flags: Integers
    hits: HitColumns  # this and the rest have a row only for each record that is mapped
    qualities: Integers
    links: list[Sequence[int]]  # empty if none has any


def sam(results: Iterable[Hit | Record], targets: Any) -> Iterator[str]:
    """A query's best hit is its primary record. A query with none gets an unmapped record."""
    listed: Iterable[tuple[_Target, int]]  # each with a checksum, or what must stand in for one
    if targets is None:
        results = gathered(results)
        found = {_target_of(result) for result in results if isinstance(result, Hit)}
        listed = [(target, target[0]) for target in sorted(found)]
    else:
        records = read(targets) if isinstance(targets, str | os.PathLike) else targets
        listed = (
            ((each.position, each.id, len(each.letters)), zlib.crc32(each.letters.upper().encode()))
            for each in read_named(records, "target")
        )
    spell = Speller("sam")
    references = _References(spell)
    yield "@HD\tVN:1.6\tSO:unsorted\tGO:query\n"
    yield from references.header_lines(listed)
    yield f"@PG\tID:pairalign\tPN:pairalign\tVN:{pairalign.__version__}\n"
    for batch in batches_by_query(results):
        records = _of_columns(batch) if isinstance(batch, HitColumns) else _of_queries(batch)
        yield from _lines(records, references, spell)


def check_molecule(molecule: str | None) -> None:
    """Refuse proteins, because SAM's readers would turn most amino acids into N."""
    if molecule == "protein":
        raise ValueError("SAM holds only nucleotides: for proteins use paf, blast6, tsv or jsonl")


class _References:
    """The targets' names, which SAM needs to be unique."""

    def __init__(self, spell: Speller) -> None:
        self._spell = spell
        self._contents: dict[str, int] = {}  # by name: the length, above 32 bits of checksum
        self._numbered: dict[_Target, str] = {}

    def header_lines(self, listed: Iterable[tuple[_Target, int]]) -> Iterator[str]:
        """A target that comes again is listed once. Another of the same name gets a number."""
        for target, checksum in listed:
            index, given, length = target
            if not length:  # SAM has no empty references, and nothing maps to one
                continue
            name = unnumbered = self._spell(given, sam_reference)
            content = length << 32 | checksum
            while self._contents.get(name, content) != content:
                name = f"{name}_{index + 1}"
            if name != unnumbered:
                if not self._numbered:
                    warn_once(
                        f"several targets are named '{printable(given)}', and SAM needs unique "
                        f"names: the later ones get a number, as in '{name}'"
                    )
                self._numbered[target] = name
            if name not in self._contents:
                self._contents[name] = content
                yield f"@SQ\tSN:{name}\tLN:{length}\n"

    def column(self, hits: HitColumns) -> Spans:
        """The names that the header gave their targets."""
        rows, firsts, own = np.unique(hits.target_rows, return_index=True, return_inverse=True)
        ids = map(hits.targets.ids.__getitem__, rows.tolist())
        indices, lengths = hits.target_index[firsts].tolist(), hits.target_length[firsts].tolist()
        return texts(list(map(self._name_of, indices, ids, lengths))).part(own)

    def _name_of(self, index: int, given: str, length: int) -> str:
        name = self._numbered.get((index, given, length), given)
        if name not in self._contents and (name := sam_reference(name)) not in self._contents:
            raise ValueError(
                f"a hit's target, '{printable(given)}', is not among the targets given "
                "for SAM's header"
            )
        return name


def _target_of(hit: Hit) -> _Target:
    return hit.target_index, hit.target_id, hit.target_length


def _of_columns(hits: HitColumns) -> _Records:
    """Each query has one hit."""
    check_molecule("nucleotide" if hits.has_strands.all() else "protein")
    is_mapped = hits.tally.length > hits.tally.gaps
    flags, mapped = np.where(is_mapped, 0, _UNMAPPED), hits.where(is_mapped)
    qualities = np.full(len(mapped), NO_QUALITY)
    return _Records(hits.queries, hits.query_rows, flags, mapped, qualities, [])


def _of_queries(batch: ByQuery[Hit | Record]) -> _Records:
    planned = [record for results in batch for record in _plan(results)]
    mapped = [record for record in planned if record.flag != _UNMAPPED]
    links = [record.links for record in mapped]
    return _Records(
        *columns_of_queries(record.result for record in planned),
        np.array([record.flag for record in planned], np.int64),
        HitColumns.of([record.result for record in mapped if isinstance(record.result, Hit)]),
        np.array([record.quality for record in mapped], np.int64),
        links if any(links) else [],
    )


def _plan(results: list[Hit | Record]) -> Iterator[_Planned]:
    """A query's primary record and its supplements, best first, and then the secondary ones."""
    hits = [result for result in results if isinstance(result, Hit)]
    refuse_translated(hits)
    check_molecule("protein" if hits and not has_strands(hits[0]) else None)
    hits = [hit for hit in hits if "=" in hit.alignment.cigar or "X" in hit.alignment.cigar]
    if not hits:
        yield _Planned(results[0], _UNMAPPED, 0)
        return
    ranked = list(zip(hits, roles_of(hits), strict=True))
    parts = [(hit, role.quality) for hit, role in ranked if not role.is_secondary]
    yield from _linked(sorted(parts, key=lambda part: -part[0].score), 0)
    for hit, role in ranked:
        if role.is_secondary:
            yield from _linked([(hit, role.quality)], _SECONDARY)


def _linked(parts: list[tuple[Hit, int]], flag: int) -> Iterator[_Planned]:
    """The first stands for all, the others supplement it, and each lists the rest."""
    pieces = [
        (piece, quality)
        for hit, quality in parts
        for piece in sorted(split_at_origin(hit), key=lambda each: each.alignment, reverse=True)
    ]
    for index, (piece, quality) in enumerate(pieces):
        others = [other - index for other in range(len(pieces)) if other != index]
        yield _Planned(piece, flag | _SUPPLEMENTARY if index else flag, quality, others)


def _lines(records: _Records, references: _References, spell: Speller) -> Iterator[str]:
    hits, is_mapped = records.hits, records.flags != _UNMAPPED
    is_minus = np.zeros(len(is_mapped), np.bool_)
    is_minus[is_mapped] = hits.is_minus
    names = spell.column(records.reads.ids, records.read_rows, sam_query)
    place, cigars = (references.column(hits), hits.target_start + 1), _clipped_cigars(hits)
    edits, differences = edits_of(hits)
    tags = joined(b"\tNM:i:", edits, b"\tMD:Z:", differences, b"\t", score_tags(hits))
    if records.links:
        parts = joined(
            *place, strand_column(hits), cigars, records.qualities, edits, separator=b","
        )
        tags = joined(tags, _link_tags(parts, records.links))
    placed = joined(*place, records.qualities, cigars, separator=b"\t")
    yield from lines(
        names,
        records.flags | _REVERSE * is_minus,
        spread(placed, is_mapped, b"*\t0\t0\t*"),
        b"*\t0\t0",
        *_bases_and_qualities(records.reads, records.read_rows, is_minus),
        end=spread(tags, is_mapped, b""),
    )


def _clipped_cigars(hits: HitColumns) -> Spans:
    clips = hits.query_start, hits.query_length - hits.query_end
    before, after = (
        spelled(lengths, lambda length: f"{length}S" if length else "")
        for lengths in np.where(hits.is_minus, clips[::-1], clips)
    )
    return joined(before, hits.cigar, after)


def _link_tags(parts: Spans, links: list[Sequence[int]]) -> Spans:
    listed = [f"{part.decode()};" for part in parts.each()]
    own = ("".join(listed[row + step] for step in steps) for row, steps in enumerate(links))
    return texts([others and f"\tSA:Z:{others}" for others in own])


def _bases_and_qualities(
    reads: NamedColumns, rows: Integers, is_minus: NDArray[np.bool_]
) -> Iterator[Spans]:
    """Both run along the reference, and "*" stands for none."""
    letters = reads.sequences.spans
    assert letters is not None
    given, own_rows = picked(reads.qualities, rows) if reads.qualities else ([""], rows * 0)
    bases = letters.part(rows).translated(AS_STORED)
    qualities = texts([quality or "" for quality in given]).part(own_rows)
    if is_minus.any():
        bases = either(is_minus, bases.translated(COMPLEMENT).backward(), bases)
        qualities = either(is_minus, qualities.backward(), qualities)
    for column in bases, qualities:
        yield spread(column.part(column.lengths > 0), column.lengths > 0, b"*")

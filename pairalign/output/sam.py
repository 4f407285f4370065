"""SAM, for nucleotides."""

import os
import zlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pairalign
from pairalign.batch.named import read_named
from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit, has_strands
from pairalign.io import Record, read
from pairalign.model.cautions import warn_once
from pairalign.model.molecules import reverse_complement
from pairalign.output.edits import edits_of, stored
from pairalign.output.names import Speller, sam_query, sam_reference
from pairalign.output.queries import by_query, gathered, roles_of
from pairalign.output.tabular import score_tag
from pairalign.text.terminal import printable

_UNMAPPED, _REVERSE, _SECONDARY, _SUPPLEMENTARY = 0x4, 0x10, 0x100, 0x800

# A target's index, id and length. Hits of separate searches may share the first two.
_Target = tuple[int, str, int]


class _Placed(NamedTuple):
    """Where a record lies, as the SA tag lists it."""

    reference: str
    position: int
    strand: str
    cigar: str
    mapping_quality: int
    edits: int


class _Piece(NamedTuple):
    """One record of a hit, which has several only across a circle's origin."""

    place: _Placed
    tags: str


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
    for group in by_query(results):
        yield from _records(list(group), references, spell)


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

    def name_of(self, hit: Hit) -> str:
        """The name that the header gave its target."""
        name = self._numbered.get(_target_of(hit), hit.target_id)
        if name not in self._contents and (name := sam_reference(name)) not in self._contents:
            raise ValueError(
                f"a hit's target, '{printable(hit.target_id)}', is not among the targets given "
                "for SAM's header"
            )
        return name


def _target_of(hit: Hit) -> _Target:
    return hit.target_index, hit.target_id, hit.target_length


def _records(results: list[Hit | Record], references: _References, spell: Speller) -> Iterator[str]:
    query = results[0]
    if isinstance(query, Hit):
        check_molecule("nucleotide" if has_strands(query) else "protein")
        query = Record(query.query_id, "", query.query_sequence, query.query_quality)
    name, bases = spell(query.id, sam_query), stored(query.sequence.encode("latin-1"))
    qualities = query.quality or "*"
    mapped = [hit for hit in results if isinstance(hit, Hit) and _has_pair(hit.alignment.cigar)]
    if not mapped:
        yield f"{name}\t{_UNMAPPED}\t*\t0\t0\t*\t*\t0\t0\t{bases or '*'}\t{qualities}\n"
        return
    for flag, (place, tags) in _flagged(mapped, references):
        letters = f"{bases}\t{qualities}"
        if place.strand == "-":
            flag, letters = flag | _REVERSE, f"{reverse_complement(bases)}\t{qualities[::-1]}"
        yield (
            f"{name}\t{flag}\t{place.reference}\t{place.position}\t{place.mapping_quality}\t"
            f"{place.cigar}\t*\t0\t0\t{letters}\t{tags}\n"
        )


def _flagged(hits: list[Hit], references: _References) -> Iterator[tuple[int, _Piece]]:
    """The primary record and its supplements, best first, and then the secondary ones."""
    parts, secondary = [], []
    for hit, role in zip(hits, roles_of(hits), strict=True):
        pieces = _pieces(hit, references.name_of(hit), role.quality)
        if role.is_secondary:
            secondary.append(pieces)
        else:
            parts.append((hit.score, pieces))
    parts.sort(key=lambda part: -part[0])
    yield from _linked([piece for _, pieces in parts for piece in pieces], 0)
    for pieces in secondary:
        yield from _linked(pieces, _SECONDARY)


def _linked(pieces: list[_Piece], flag: int) -> Iterator[tuple[int, _Piece]]:
    """The first stands for all, the others supplement it, and each lists the rest."""
    for index, (place, tags) in enumerate(pieces):
        if others := pieces[:index] + pieces[index + 1 :]:
            tags += "\tSA:Z:" + "".join(",".join(map(str, other.place)) + ";" for other in others)
        yield flag | _SUPPLEMENTARY if index else flag, _Piece(place, tags)


def _pieces(hit: Hit, reference: str, quality: int) -> list[_Piece]:
    pieces = []
    for found in sorted([piece.alignment for piece in split_at_origin(hit)], reverse=True):
        cigar = _clip(found.query_start) + found.cigar + _clip(hit.query_length - found.query_end)
        edits, differences = edits_of(found)
        place = _Placed(reference, found.target_start + 1, hit.strand, cigar, quality, edits)
        pieces.append(_Piece(place, f"NM:i:{edits}\tMD:Z:{differences}\t{score_tag(found.score)}"))
    return pieces


def _has_pair(cigar: str) -> bool:
    return "=" in cigar or "X" in cigar


def _clip(length: int) -> str:
    return f"{length}S" if length else ""

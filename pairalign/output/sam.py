"""SAM, for nucleotides."""

import itertools
import os
import zlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pairalign
from pairalign.alignment import Alignment, stretches_of
from pairalign.batch.named import read_named
from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit, query_key
from pairalign.io import Record, read
from pairalign.model.alphabets import molecule_of
from pairalign.model.molecules import reverse_complement
from pairalign.output.names import sam_query, sam_reference
from pairalign.output.tabular import score_tag
from pairalign.text.cigar import runs_of

_UNMAPPED, _REVERSE, _SECONDARY, _SUPPLEMENTARY = 0x4, 0x10, 0x100, 0x800
_NO_QUALITY = 255  # of a mapping
# What BAM can hold: the IUPAC letters in upper case, and N for anything else.
_AS_STORED = bytes(
    letter if letter in b"ACGTRYSWKMBDHV" else ord("T" if letter == ord("U") else "N")
    for letter in bytes(range(256)).upper()
)


class _Placed(NamedTuple):
    """Where a record lies, as the SA tag lists it."""

    reference: str
    position: int
    strand: str
    cigar: str
    mapping_quality: int
    edits: int


def sam(results: Iterable[Hit | Record], targets: Any) -> Iterator[str]:
    """A query's best hit is its primary record. A query with none gets an unmapped record."""
    references: Iterable[tuple[int, str, int, int]]  # the index, id, length and checksum of each
    if targets is None:
        results = list(results)
        hits = [result for result in results if isinstance(result, Hit)]
        listed = {(hit.target_index, hit.target_id, hit.target_length) for hit in hits}
        references = [(index, name, length, index) for index, name, length in sorted(listed)]
    else:
        records = read(targets) if isinstance(targets, str | os.PathLike) else targets
        references = (
            (each.position, each.id, len(each.letters), zlib.crc32(each.letters.upper().encode()))
            for each in read_named(records, "target")
        )
    renamed: dict[int, str] = {}
    yield "@HD\tVN:1.6\tSO:unsorted\tGO:query\n"
    yield from _reference_lines(references, renamed)
    yield f"@PG\tID:pairalign\tPN:pairalign\tVN:{pairalign.__version__}\n"
    for _, group in itertools.groupby(results, key=query_key):
        yield from _records(list(group), renamed)


def check_molecule(molecule: str | None) -> None:
    """Refuse proteins, because SAM's readers would turn most amino acids into N."""
    if molecule == "protein":
        raise ValueError("SAM holds only nucleotides: for proteins use paf, blast6, tsv or jsonl")


def _reference_lines(
    references: Iterable[tuple[int, str, int, int]], renamed: dict[int, str]
) -> Iterator[str]:
    """SAM needs unique names, so a target that comes again is listed once.

    Another sequence of the same name gets a new one, which `renamed` receives under its index.
    """
    seen: dict[str, int] = {}
    for index, given, length, checksum in references:
        if not length:  # SAM has no empty references, and nothing maps to one
            continue
        name, content = sam_reference(given), length << 32 | checksum
        while seen.get(name, content) != content:
            renamed[index] = name = f"{name}_{index + 1}"
        if name not in seen:
            seen[name] = content
            yield f"@SQ\tSN:{name}\tLN:{length}\n"


def _records(results: list[Hit | Record], renamed: dict[int, str]) -> Iterator[str]:
    first = results[0]
    if isinstance(first, Hit):
        matrix = first.aligner.matrix
        check_molecule(molecule_of(matrix.alphabet) if matrix else None)
        first = Record(first.query_id, "", first.query_sequence, first.query_quality)
    name, bases = sam_query(first.id), _stored(first.sequence)
    mapped = [hit for hit in results if isinstance(hit, Hit) and _has_pair(hit.alignment.cigar)]
    if not mapped:
        yield f"{name}\t{_UNMAPPED}\t*\t0\t0\t*\t*\t0\t0\t{bases or '*'}\t{first.quality or '*'}\n"
        return
    primary = max(mapped, key=lambda hit: hit.score)
    for hit in mapped:
        letters, quality = bases, first.quality or "*"
        flag = 0 if hit is primary else _SECONDARY
        if hit.strand == "-":
            flag, letters, quality = flag | _REVERSE, reverse_complement(bases), quality[::-1]
        reference = renamed.get(hit.target_index) or sam_reference(hit.target_id)
        # Across a circle's origin, the best piece stands for the hit and the others supplement it.
        pieces = sorted((piece.alignment for piece in split_at_origin(hit)), reverse=True)
        described = [_describe(piece, reference, hit.strand, letters) for piece in pieces]
        for index, (place, tags) in enumerate(described):
            if others := described[:index] + described[index + 1 :]:
                tags += "\tSA:Z:" + "".join(",".join(map(str, other)) + ";" for other, _ in others)
            yield (
                f"{name}\t{flag | _SUPPLEMENTARY if index else flag}\t{reference}\t"
                f"{place.position}\t{place.mapping_quality}\t{place.cigar}\t*\t0\t0\t"
                f"{letters}\t{quality}\t{tags}\n"
            )


def _describe(found: Alignment, reference: str, strand: str, letters: str) -> tuple[_Placed, str]:
    """A record's place, and its own tags."""
    cigar = _clip(found.query_start) + found.cigar + _clip(len(letters) - found.query_end)
    edits, differences = _differences(found, letters)
    place = _Placed(reference, found.target_start + 1, strand, cigar, _NO_QUALITY, edits)
    return place, f"NM:i:{edits}\tMD:Z:{differences}\t{score_tag(found.score)}"


def _has_pair(cigar: str) -> bool:
    return "=" in cigar or "X" in cigar


def _clip(length: int) -> str:
    return f"{length}S" if length else ""


def _stored(letters: str | bytes) -> str:
    data = letters if isinstance(letters, bytes) else letters.encode("latin-1")
    return data.translate(_AS_STORED).decode()


def _differences(found: Alignment, query: str) -> tuple[int, str]:
    """NM and MD. They compare the letters as stored, whatever the scoring: N never matches."""
    target = _stored(stretches_of(found)[1])  # type: ignore[arg-type]
    pieces, edits, run = [], 0, 0
    i, j = found.query_start, 0
    for length, operation in runs_of(found.cigar):
        stretch = target[j : j + length]
        if operation == "I":
            edits += length
        elif operation == "D":
            pieces.append(f"{run}^{stretch}")
            edits, run = edits + length, 0
        elif operation == "=" and "N" not in stretch:
            run += length
        else:
            for read_base, base in zip(query[i : i + length], stretch, strict=True):
                if read_base == base != "N":
                    run += 1
                else:
                    pieces.append(f"{run}{base}")
                    edits, run = edits + 1, 0
        i += length * (operation != "D")
        j += length * (operation != "I")
    return edits, f"{''.join(pieces)}{run}"

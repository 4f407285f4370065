"""Sanger traces and SnapGene files, which are binary and are parsed by Biopython."""

import io
from collections.abc import Iterator

from pairalign.io.diagnostics import Reporter
from pairalign.io.records import RecordGroup, joined_offsets

_SIGNATURES = {"ABI": b"ABIF\0", "SnapGene": b"\t\0\0\0\x0eSnapGene"}
SIGNATURE_BYTES = max(map(len, _SIGNATURES.values()))
_MAX_PHRED = ord("~") - ord("!")


def binary_kind(head: bytes) -> str | None:
    """The format of a file that starts with these bytes: "ABI", "SnapGene" or None."""
    return next((kind for kind, start in _SIGNATURES.items() if head.startswith(start)), None)


def parse_binary(data: bytes, reporter: Reporter, kind: str, name: str) -> Iterator[RecordGroup]:
    """Yield the file's only record, called `name`. An ABI trace also has qualities."""
    from pairalign.io.annotated import read_with_biopython

    record, letters = read_with_biopython(io.BytesIO(data), "byte 0", reporter, kind)
    scores = record.letter_annotations.get("phred_quality")
    quality = scores and "".join(chr(ord("!") + min(score, _MAX_PHRED)) for score in scores)
    if not letters.replace(b"*", b"").isalpha():
        raise reporter.error("byte 0", f"the {kind} entry holds no sequence of letters")
    yield RecordGroup(
        [name], [b""], letters, joined_offsets([letters]), [quality] if quality else None
    )

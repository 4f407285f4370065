"""`read` and `read_blocks`, which share one chain of parsers."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, repeat

from pairalign.io.audit import audit
from pairalign.io.binary import SIGNATURE_BYTES, binary_kind, parse_binary
from pairalign.io.blocks import regroup
from pairalign.io.byte_stream import open_chunks, peek
from pairalign.io.cleaning import remove_final_stars
from pairalign.io.compression import unpack
from pairalign.io.detection import parse
from pairalign.io.diagnostics import Reporter, file_name
from pairalign.io.lines import split_lines
from pairalign.io.records import Block, Record, RecordGroup
from pairalign.io.sequence_file import Hints, hints_of

_ARCHIVE_SUFFIXES = (".gz", ".bgz", ".bz2", ".xz", ".zst")


def read(path: str | os.PathLike[str]) -> Iterator[Record]:
    """Stream the records of a sequence file.

    The format (FASTA, FASTQ, CSV, TSV, a bare sequence, GenBank, EMBL, Swiss-Prot, ABI or
    SnapGene), the compression and the encoding are found from the content. What is skipped or
    removed gets an `InputWarning`.

    Args:
        path: The file, or "-" for standard input. A `SequenceFile` can name a table's columns.

    Returns:
        An iterator that reads the file as it goes, so the file may be larger than memory.

    Raises:
        OSError: At the call, if the file cannot be opened.
        FormatError: During iteration, if the file is malformed or its columns are in doubt.

    >>> from importlib.resources import files
    >>> [record.id for record in read(files("pairalign") / "examples" / "query.fasta")]
    ['sp|C0QW93|EFP_BRAHW']
    """
    return chain.from_iterable(map(_records, read_groups(path)))


def read_blocks(
    path: str | os.PathLike[str], residues: int = 1 << 19, part: range | None = None
) -> Iterator[Block]:
    """Stream the same records as `read`, in blocks and without their descriptions.

    Args:
        path: As for `read`.
        residues: The maximum letters per block. A block holds up to 65,536 whole records. A longer
            record is a block of its own.
        part: Read only these bytes, which must hold whole records of plain FASTA.

    Returns:
        An iterator that reads the file as it goes.

    Raises:
        ValueError: `residues` is below 1.
        OSError, FormatError: As for `read`.

    >>> from importlib.resources import files
    >>> [len(block.ids) for block in read_blocks(files("pairalign") / "examples" / "query.fasta")]
    [1]
    """
    if residues < 1:
        raise ValueError(f"residues must be at least 1, not {residues}")
    return map(_block, regroup(read_groups(path, part), residues))


def read_groups(path: str | os.PathLike[str], part: range | None = None) -> Iterator[RecordGroup]:
    """Stream the records with their raw headers, in groups of whatever size the parser gives."""
    name = os.fsdecode(path)
    shown = f"{name} from byte {part.start}" if part and part.start else file_name(name)
    return _groups(open_chunks(name, part), shown, hints_of(path))


def _groups(chunks: Generator[bytes, None, None], name: str, hints: Hints) -> Iterator[RecordGroup]:
    reporter = Reporter(name)
    with closing(chunks):
        head, data = peek(unpack(chunks, reporter), SIGNATURE_BYTES)
        if kind := binary_kind(head):
            groups = parse_binary(b"".join(data), reporter, kind, _stem(name))
        else:
            groups = parse(split_lines(data, reporter), reporter, _stem(name), hints)
        yield from audit(map(remove_final_stars, groups, repeat(hints.keep_stop)), reporter)


def _stem(path: str) -> str:
    stem, suffix = os.path.splitext(os.path.basename(path))
    return os.path.splitext(stem)[0] if suffix.lower() in _ARCHIVE_SUFFIXES else stem


def _block(group: RecordGroup) -> Block:
    return Block(group.ids, group.letters, group.offsets, group.qualities)


def _records(group: RecordGroup) -> Iterator[Record]:
    qualities = group.qualities or repeat(None)
    fields = zip(group.ids, *group.fields(), qualities, strict=False)
    # Record() would run Python code for each record, while tuple.__new__ stays in C.
    return map(tuple.__new__, repeat(Record), fields)

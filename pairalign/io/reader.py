"""The two ways to read a sequence file, over one chain of parsers."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, repeat

from .audit import audit
from .blocks import regroup
from .chunks import open_chunks
from .cleaning import remove_final_stars
from .compression import unpack
from .detection import parse
from .diagnostics import Reporter
from .lines import split_lines
from .records import Batch, Block, Record

_ARCHIVE_SUFFIXES = (".gz", ".bgz", ".bz2", ".xz", ".zst")


def read(path: str | os.PathLike[str]) -> Iterator[Record]:
    """Stream the records of a sequence file, or of standard input if `path` is "-".

    The format (FASTA, FASTQ, a bare sequence, GenBank, EMBL or Swiss-Prot), the compression and
    the encoding are found from the content. A file that cannot be opened raises `OSError` at
    once; a malformed one raises `FormatError` during iteration.
    """
    return chain.from_iterable(map(_records, _open_batches(path)))


def read_blocks(
    path: str | os.PathLike[str], residues: int = 1 << 19, part: range | None = None
) -> Iterator[Block]:
    """Stream the same records as `read`, in blocks and without their descriptions.

    A block holds whole records: up to `residues` letters and up to 65,536 records. A longer
    record is a block of its own. `part` is one of the ranges that `split_file` returns.
    """
    if residues < 1:
        raise ValueError(f"residues must be at least 1, not {residues}")
    return regroup(_open_batches(path, part), residues)


def _open_batches(path: str | os.PathLike[str], part: range | None = None) -> Iterator[Batch]:
    name = os.fsdecode(path)
    shown = f"{name} from byte {part.start}" if part and part.start else name
    return _batches(open_chunks(name, part), "stdin" if name == "-" else shown)


def _batches(chunks: Generator[bytes, None, None], name: str) -> Iterator[Batch]:
    reporter = Reporter(name)
    with closing(chunks):
        runs = split_lines(unpack(chunks, reporter), reporter)
        yield from audit(map(remove_final_stars, parse(runs, reporter, _stem(name))), reporter)


def _stem(path: str) -> str:
    stem, suffix = os.path.splitext(os.path.basename(path))
    return os.path.splitext(stem)[0] if suffix.lower() in _ARCHIVE_SUFFIXES else stem


def _records(batch: Batch) -> Iterator[Record]:
    qualities = batch.qualities or repeat(None)
    fields = zip(batch.ids, *batch.fields(), qualities, strict=False)
    return map(tuple.__new__, repeat(Record), fields)  # Record() would be a Python call each.

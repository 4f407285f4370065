"""Recognise compressed data by its first bytes and unpack it as a stream."""

import io
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pairalign.io.byte_stream import CHUNK_BYTES, count_lines, peek
from pairalign.io.diagnostics import Reporter

if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

    from _typeshed import WriteableBuffer

_MAGIC_BYTES = 10
_MAGIC = re.compile(
    rb"(?P<gzip>\x1f\x8b)"
    rb"|(?P<bzip2>BZh[1-9]|BZh\Z)"
    rb"|(?P<xz>\xfd7z)"
    rb"|(?P<zstd>\x28\xb5|[\x50-\x5f]\x2a\x4d\x18)"  # zstd may open with a skippable frame.
)
_BGZF_HEADER = rb"(?s)\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)"
_MAX_BGZF_BLOCK_BYTES = 1 << 16


def unpack(chunks: Iterator[bytes], reporter: Reporter) -> Iterator[bytes]:
    """Yield the data, decompressed if it is gzip, bzip2, xz or zstd."""
    head, chunks = peek(chunks, _MAGIC_BYTES)
    magic = _MAGIC.match(head)
    if magic is None:
        yield from chunks
        return
    kind = str(magic.lastgroup)
    decompress = _unpack_every_stream if kind in ("bzip2", "xz") else _unpack_with_xopen
    lines = 0
    try:
        for chunk in decompress(chunks, kind):
            lines += count_lines(chunk)
            yield chunk
    except (ImportError, MemoryError):
        raise
    except Exception as error:  # Each decompression library has its own error classes.
        if isinstance(error, OSError) and error.errno is not None:
            raise
        fault = "truncated" if isinstance(error, EOFError) else f"corrupt ({error})"
        raise reporter.error(f"line {lines + 1}", f"the {kind} data is {fault}") from error


def _unpack_with_xopen(chunks: Iterator[bytes], kind: str) -> Iterator[bytes]:
    from xopen import xopen

    source = _ChunkFile(chunks)
    # With threads, xopen may start a program that cannot see the bytes already read here.
    with xopen(
        io.BufferedReader(source), "rb", threads=0, format="gz" if kind == "gzip" else "zst"
    ) as unpacked:
        while chunk := unpacked.read(CHUNK_BYTES):
            yield chunk
    if kind == "gzip" and _ends_in_bgzf_data(source.tail):
        raise EOFError


def _unpack_every_stream(chunks: Iterator[bytes], kind: str) -> Iterator[bytes]:
    # BZ2File and LZMAFile, which xopen uses, take a damaged second stream for the end of the file.
    import bz2
    import lzma

    stream: BZ2Decompressor | LZMADecompressor | None = None
    for data in chunks:
        while data or (stream is not None and not stream.needs_input):
            if stream is None:
                data = data.lstrip(b"\0")  # Zero bytes may pad the space between streams.
                if not data:
                    break
                stream = (
                    lzma.LZMADecompressor(lzma.FORMAT_XZ) if kind == "xz" else bz2.BZ2Decompressor()
                )
            yield stream.decompress(data, CHUNK_BYTES)
            data = b""
            if stream.eof:
                data, stream = stream.unused_data, None
    if stream is not None:
        raise EOFError


def _ends_in_bgzf_data(tail: bytes) -> bool:
    # A BGZF file that is cut between two blocks is still valid gzip, but a complete one ends in an
    # empty block. A block's last four bytes are its unpacked size, and its header holds its packed
    # size minus 1.
    return not tail.endswith(bytes(4)) and any(
        header.start() + int.from_bytes(header[1], "little") + 1 == len(tail)
        for header in re.finditer(_BGZF_HEADER, tail)
    )


class _ChunkFile(io.RawIOBase):
    """A readable file over chunks. `tail` keeps the last bytes, to check a BGZF file's end."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._unread = memoryview(b"")
        self.tail = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        if not self._unread:
            chunk = next(self._chunks, b"")
            self.tail = (self.tail + chunk)[-_MAX_BGZF_BLOCK_BYTES:]
            self._unread = memoryview(chunk)
        target = memoryview(buffer)
        size = min(len(target), len(self._unread))
        target[:size] = self._unread[:size]
        self._unread = self._unread[size:]
        return size

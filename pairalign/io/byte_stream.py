"""Input as a stream of byte chunks, read once and never rewound."""

import io
import os
import sys
from collections.abc import Generator, Iterator
from contextlib import nullcontext
from itertools import chain
from typing import cast

import numpy as np

# Small enough that the parsers' several passes over a chunk stay in the processor's cache.
CHUNK_BYTES = 1 << 19


def open_chunks(path: str, part: range | None = None) -> Generator[bytes, None, None]:
    """Open a file, or standard input for "-", and return the chunks of it or of `part`."""
    chunks = _read_chunks(path, part)
    next(chunks)  # This opens the file now, so that a missing one fails at the call.
    return chunks


def _read_chunks(path: str, part: range | None) -> Generator[bytes, None, None]:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        yield b""
        at, end = (0, sys.maxsize) if part is None else (part.start, part.stop)
        # A forked child shares the file offset with its parent, so pread is used where possible.
        can_pread = hasattr(os, "pread") and path != "-" and file.seekable()
        if at:
            file.seek(at)
        while chunk := (
            os.pread(file.fileno(), min(CHUNK_BYTES, end - at), at)
            if can_pread
            else cast(io.BufferedIOBase, file).read1(min(CHUNK_BYTES, end - at))
        ):
            at += len(chunk)
            yield chunk


def peek(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """Return the first `size` bytes, or all there are, and the stream from its start."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= size:
            break
    return head[:size], chain([head], chunks)


def count_lines(text: bytes) -> int:
    """Count line feeds, several times as fast as `bytes.count`."""
    codes = np.frombuffer(text, np.uint8)
    windows = (codes[at : at + CHUNK_BYTES] for at in range(0, len(codes), CHUNK_BYTES))
    return sum(int(np.count_nonzero(window == ord("\n"))) for window in windows)

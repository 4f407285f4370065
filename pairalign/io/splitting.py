"""Splitting a file into parts for separate processes, and checking that they see the same data."""

import itertools
import os
import zlib

from pairalign.io.byte_stream import CHUNK_BYTES, open_chunks


def split_file(path: str, part_bytes: int) -> list[range | None]:
    """Split plain FASTA into byte ranges of whole records. Any other file gives `[None]`."""
    size, cuts = os.path.getsize(path), [0]
    with open(path, "rb") as file:
        head = file.read(2)
        if not head.startswith(b">") or b"\0" in head:  # A zero byte means UTF-16.
            return [None]
        position = part_bytes
        while position < size:
            file.seek(position - 1)
            found = file.read(CHUNK_BYTES + 1).find(b"\n>")
            if found >= 0:
                cuts.append(position + found)
            position += CHUNK_BYTES if found < 0 else found + part_bytes
    return list(itertools.starmap(range, itertools.pairwise([*cuts, size])))


def checksum_of(path: str, part: range | None) -> int:
    """The CRC-32 of a file's or a part's raw bytes, which is far quicker than parsing them."""
    checksum = 0
    for chunk in open_chunks(path, part):
        checksum = zlib.crc32(chunk, checksum)
    return checksum


def stamp_of(path: str) -> tuple[int, ...] | None:
    """A file's inode, size and times, which change when it is written; None if it is gone.

    Equal files may have different stamps, so a new stamp is only a reason to look again.
    """
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns

"""Cutting a file into parts that separate processes can read."""

import itertools
import os

from pairalign.io.byte_stream import CHUNK_BYTES


def split_file(path: str, part_bytes: int) -> list[range | None]:
    """Ranges of whole records if the file is plain FASTA. Any other file is one part, None."""
    size, cuts = os.path.getsize(path), [0]
    with open(path, "rb") as file:
        head = file.read(2)
        if not head.startswith(b">") or b"\0" in head:  # a zero byte means UTF-16
            return [None]
        position = part_bytes
        while position < size:
            file.seek(position - 1)
            found = file.read(CHUNK_BYTES + 1).find(b"\n>")
            if found >= 0:
                cuts.append(position + found)
            position += CHUNK_BYTES if found < 0 else found + part_bytes
    return list(itertools.starmap(range, itertools.pairwise([*cuts, size])))

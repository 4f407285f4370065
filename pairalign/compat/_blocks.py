"""A CIGAR as gaps and the stretches between them, which are far fewer than its runs."""

import re

_GAP = re.compile(r"([ID])")
_TO_SPACES = str.maketrans("=X", "  ")


def cigar_blocks(cigar: str) -> list[tuple[int, str]]:
    """The length and the operation of each block: `M`, `I` or `D`."""
    blocks = []
    pieces = _GAP.split(cigar.translate(_TO_SPACES))
    for k in range(1, len(pieces), 2):
        *pairs, gap = map(int, pieces[k - 1].split())
        if pairs:
            blocks.append((sum(pairs), "M"))
        blocks.append((gap, pieces[k]))
    if pieces[-1]:
        blocks.append((sum(map(int, pieces[-1].split())), "M"))
    return blocks

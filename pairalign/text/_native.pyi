def columns(cigar: str) -> str: ...
def gapped_row(letters: str, operations: str, gap: int) -> str: ...
def pair_blocks(
    query_name: str,
    target_name: str,
    query: str,
    target: str,
    operations: str,
    query_done: int,
    target_done: int,
    digits: int,
    similarity: bytes,
) -> str | None:
    """The lines of EMBOSS's srspair."""

"""The two strands of a nucleotide sequence."""

COMPLEMENT = bytes.maketrans(b"ACGTURYKMBDHVacgturykmbdhv", b"TGCAAYRMKVHDBtgcaayrmkvhdb")


def reverse_complement(letters: str) -> str:
    """The other strand, in the same letter case."""
    return letters.translate(COMPLEMENT)[::-1]


def strands_of(strand: str, molecule: str) -> tuple[str, ...]:
    """The strands of the query that the `strand` option asks for: "+", "-" or both."""
    choices = {"both": "+-", "plus": "+", "+": "+", "minus": "-", "-": "-"}
    if strand not in choices:
        raise ValueError(f"unknown strand {strand!r}: use both, plus or minus")
    wanted = choices[strand]
    if molecule == "nucleotide":
        return tuple(wanted)
    if "+" not in wanted:
        raise ValueError("a protein has no minus strand")
    return ("+",)

"""The NM and MD tags. Whatever the scoring, they compare the bases that BAM stores."""

from pairalign.alignment import Alignment, stretches_of
from pairalign.model.sequences import as_letters
from pairalign.text.cigar import runs_of

# What BAM can hold: the IUPAC letters in upper case, and N for anything else.
_AS_STORED = bytes(
    letter if letter in b"ACGTRYSWKMBDHV" else ord("T" if letter == ord("U") else "N")
    for letter in bytes(range(256)).upper()
)


def stored(letters: bytes) -> str:
    """The bases as BAM holds them."""
    return letters.translate(_AS_STORED).decode()


def has_plain_bases(found: Alignment) -> bool:
    """Whether it aligns only A, C, G and T, so that its CIGAR already tells the edits."""
    return not b"".join(_letters(found)).translate(None, b"ACGT")


def edits_of(found: Alignment) -> tuple[int, str]:
    """NM and MD. N matches nothing, and another degenerate base only itself, even under `=`."""
    query, target = map(stored, _letters(found))
    pieces, edits, run = [], 0, 0
    i = j = 0
    for length, operation in runs_of(found.cigar):
        own, stretch = query[i : i + length], target[j : j + length]
        if operation == "I":
            edits += length
        elif operation == "D":
            pieces.append(f"{run}^{stretch}")
            edits, run = edits + length, 0
        elif own == stretch and "N" not in stretch:
            run += length
        else:
            for read_base, base in zip(own, stretch, strict=True):
                if read_base == base != "N":
                    run += 1
                else:
                    pieces.append(f"{run}{base}")
                    edits, run = edits + 1, 0
        i += length * (operation != "D")
        j += length * (operation != "I")
    return edits, f"{''.join(pieces)}{run}"


def _letters(found: Alignment) -> list[bytes]:
    return [as_letters(stretch) or b"" for stretch in stretches_of(found)]

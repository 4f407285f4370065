"""The NM and MD tags. Whatever the scoring, they compare the bases that BAM stores."""

from pairalign.alignment import Alignment, stretches_of
from pairalign.model.sequences import as_letters
from pairalign.text.cigar import runs_of

# What BAM can hold: the IUPAC letters in upper case, and N for anything else.
_AS_STORED = bytes(
    letter if letter in b"ACGTRYSWKMBDHV" else ord("T" if letter == ord("U") else "N")
    for letter in bytes(range(256)).upper()
)
# MD shows the reference's own letter, such as a masking X, and can hold only letters.
_AS_SHOWN = bytes(
    letter if ord("A") <= letter <= ord("Z") else ord("N") for letter in bytes(range(256)).upper()
)


def stored(letters: bytes) -> str:
    """The bases as BAM holds them."""
    return letters.translate(_AS_STORED).decode()


def has_plain_bases(found: Alignment) -> bool:
    """Whether it aligns only A, C, G and T, so that its CIGAR already tells the edits."""
    return not b"".join(_letters(found)).translate(None, b"ACGT")


def edits_of(found: Alignment) -> tuple[int, str]:
    """NM and MD. N matches nothing, and another degenerate base only itself, even under `=`."""
    read, reference = _letters(found)
    query, target, shown = stored(read), stored(reference), reference.translate(_AS_SHOWN).decode()
    pieces, edits, run = [], 0, 0
    i = j = 0
    for length, operation in runs_of(found.cigar):
        own, stretch = query[i : i + length], target[j : j + length]
        if operation == "I":
            edits += length
        elif operation == "D":
            pieces.append(f"{run}^{shown[j : j + length]}")
            edits, run = edits + length, 0
        elif own == stretch and "N" not in stretch:
            run += length
        else:
            for k in range(length):
                if own[k] == stretch[k] != "N":
                    run += 1
                else:
                    pieces.append(f"{run}{shown[j + k]}")
                    edits, run = edits + 1, 0
        i += length * (operation != "D")
        j += length * (operation != "I")
    return edits, f"{''.join(pieces)}{run}"


def _letters(found: Alignment) -> tuple[bytes, bytes]:
    query, target = map(as_letters, stretches_of(found))
    assert query is not None and target is not None  # a hit's letters are ASCII
    return query, target

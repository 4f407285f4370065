"""Translating nucleotides in six frames."""

import functools
import io
import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans, offsets_of
from pairalign.model.iupac import BASES_OF
from pairalign.model.matrix import Matrix
from pairalign.model.molecules import nucleotide_matrix
from pairalign.model.options import resolve
from pairalign.model.scheme import Scheme, make_scheme
from pairalign.sequences.batch import SequenceBatch

FRAMES = (1, 2, 3, -1, -2, -3)
_BASES_PER_BLOCK = 3 << 16

_STANDARD = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"  # TTT, TTC, ...
# The NCBI's genetic codes, by where they differ from the standard one.
GENETIC_CODES = {
    1: "",
    2: "TGA=W ATA=M AGA=* AGG=*",
    3: "TGA=W CTT=T CTC=T CTA=T CTG=T ATA=M",
    4: "TGA=W",
    5: "TGA=W ATA=M AGA=S AGG=S",
    6: "TAA=Q TAG=Q",
    9: "TGA=W AAA=N AGA=S AGG=S",
    10: "TGA=C",
    11: "",
    12: "CTG=S",
    13: "TGA=W ATA=M AGA=G AGG=G",
    14: "TAA=Y TGA=W AAA=N AGA=S AGG=S",
    15: "TAG=Q",
    16: "TAG=L",
    21: "TGA=W ATA=M AAA=N AGA=S AGG=S",
    22: "TCA=* TAG=L",
    23: "TTA=*",
    24: "TGA=W AGA=S AGG=K",
    25: "TGA=G",
    26: "CTG=A",
    27: "TAA=Q TAG=Q TGA=W",
    28: "TAA=Q TAG=Q TGA=W",
    29: "TAA=Y TAG=Y",
    30: "TAA=E TAG=E",
    31: "TAA=E TAG=E TGA=W",
    32: "TAG=W",
    33: "TAA=Y TGA=W AGA=S AGG=K",
}
_LETTERS = {letter: bases for letter, bases in BASES_OF.items() if letter != "I"} | {"X": "ACGT"}
# A letter as a set of bases: one bit each for T, C, A and G. Complementing swaps the two halves.
_BASE_SETS = bytes(
    sum(1 << "TCAG".index(base) for base in _LETTERS.get(chr(byte), ""))
    for byte in bytes(range(256)).upper()
)


def translated(
    batch: SequenceBatch, genetic_code: int, scheme: Scheme, role: str, only: int | None = None
) -> SequenceBatch:
    """The six frames of each sequence, whose bases and amino acids are both checked.

    If `only` names a frame, the other five are left empty.
    """
    batch.check_letters(_translatable(), role)
    frames = batch.take(np.repeat(np.arange(len(batch)), len(FRAMES)))
    if only is None:
        frames.letters = six_frames(batch.spans, genetic_code)
    else:
        frames.letters = _one_frame(batch.spans, genetic_code, only)
    frames.check_letters(scheme, role)
    return frames


def six_frames(sequences: Spans, genetic_code: int) -> Spans:
    """The translations of each sequence in turn, in the order of FRAMES.

    An ambiguous codon gives its amino acid if there is only one, and else X. A stop gives `*`.
    """
    base_sets, starts, ends = sequences.mapped(_BASE_SETS)
    bases = np.frombuffer(base_sets, np.uint8)
    codons = _codon_numbers(bases[:-2], bases[1:-1], bases[2:])
    forward, backward = (table[codons].tobytes() for table in _tables(genetic_code))
    frames = []
    for codon_starts in map(slice, starts.tolist(), np.maximum(ends - 2, starts).tolist()):
        plus, minus = forward[codon_starts], backward[codon_starts][::-1]
        frames += [strand[offset::3] for strand in (plus, minus) for offset in range(3)]
    return Spans.of(frames)


def _one_frame(sequences: Spans, genetic_code: int, frame: int) -> Spans:
    """Translates a block at a time, and so needs little memory beside its result."""
    table, buffer = _tables(genetic_code)[frame < 0], io.BytesIO()
    lengths = np.zeros((len(sequences.starts), len(FRAMES)), np.int64)
    counts = lengths[:, FRAMES.index(frame)] = (sequences.lengths + 1 - abs(frame)).clip(0) // 3
    firsts = sequences.starts + frame - 1 if frame > 0 else sequences.ends + frame + 1 - 3 * counts
    direction = 1 if frame > 0 else -1
    for first, end in zip(firsts.tolist(), (firsts + 3 * counts).tolist(), strict=True):
        for start in range(first, end, _BASES_PER_BLOCK)[::direction]:
            block = sequences.letters[start : min(start + _BASES_PER_BLOCK, end)]
            bases = np.frombuffer(block.translate(_BASE_SETS), np.uint8)
            codons = _codon_numbers(bases[::3], bases[1::3], bases[2::3])
            buffer.write(table[codons[::direction]].tobytes())
    return Spans.between(buffer.getvalue(), offsets_of(lengths.ravel()))


def _codon_numbers(
    first: NDArray[np.uint8], second: NDArray[np.uint8], third: NDArray[np.uint8]
) -> NDArray[np.integer[Any]]:
    """The index into `_tables` of each three sets of bases."""
    return first.astype(np.uint16) << 8 | second << 4 | third


@functools.cache
def _translatable() -> Scheme:
    """A scheme that knows just the letters which can be translated."""
    known = nucleotide_matrix(1, -1)
    matrix = Matrix(known.alphabet, known.array, name="translation")
    return make_scheme(resolve("local", {"matrix": matrix}))


@functools.cache
def _tables(genetic_code: int) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """The amino acid of three sets of bases, and that of their reverse complement."""
    meaning = dict(zip(map("".join, itertools.product("TCAG", repeat=3)), _STANDARD, strict=True))
    meaning |= {change[:3]: change[4] for change in GENETIC_CODES[genetic_code].split()}
    sets = [
        [base for bit, base in enumerate("TCAG") if members >> bit & 1] for members in range(16)
    ]
    table = np.full((16, 16, 16), ord("X"), np.uint8)
    for codon in itertools.product(range(1, 16), repeat=3):
        choices = {
            meaning["".join(bases)] for bases in itertools.product(*(sets[k] for k in codon))
        }
        if len(choices) == 1:
            table[codon] = ord(choices.pop())
    complement = [(members << 2 | members >> 2) & 15 for members in range(16)]
    return table.ravel(), table[np.ix_(complement, complement, complement)].T.ravel()

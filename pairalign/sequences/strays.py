"""Finding a record of nucleotides among proteins, where it would be scored as a protein."""

import numpy as np

from pairalign.model.molecules import SAMPLE_LETTERS, detect_molecule
from pairalign.model.user_warnings import warn_once
from pairalign.sequences.batch import SequenceBatch

NUCLEOTIDES_AS_PROTEIN = (
    "{name} looks like nucleotides among proteins, and is scored as a protein, so its scores and "
    "E-values mean nothing: remove it, or pass molecule='protein' or --molecule protein if it "
    "is one"
)
_MIN_LENGTH = 40
_PROBES = 12  # letters of each record that are looked at first
_IS_BASE = np.zeros(256, np.bool_)
_IS_BASE[list(b"ACGTUNacgtun")] = True


def first_nucleotide(proteins: SequenceBatch, role: str) -> str | None:
    """The name of the first record that is clearly nucleotides."""
    if first_nucleotide not in proteins.cache:
        (buffer, starts, _), lengths = proteins.spans, proteins.lengths
        letters, rows = np.frombuffer(buffer, np.uint8), np.flatnonzero(lengths >= _MIN_LENGTH)
        for k in range(_PROBES):  # Each probe rules out most of the proteins that are left.
            rows = rows[_IS_BASE[letters[starts[rows] + lengths[rows] * k // _PROBES]]]
        found = (row for row in rows.tolist() if _are_bases(proteins.spans.view(row)))
        proteins.cache[first_nucleotide] = next(found, None)
    row = proteins.cache[first_nucleotide]
    return None if row is None else proteins.name(role, row)


def warn_of_nucleotides(proteins: SequenceBatch, role: str) -> bool:
    """Warn of the first record that is clearly nucleotides, and return whether there is one."""
    if name := first_nucleotide(proteins, role):
        warn_once(NUCLEOTIDES_AS_PROTEIN.format(name=name))
    return name is not None


def _are_bases(letters: memoryview) -> bool:
    """A protein of low complexity, such as silk, may be made of a few of the bases' letters."""
    sample = bytes(letters[:SAMPLE_LETTERS]).upper().replace(b"U", b"T")
    has_each = all(20 * sample.count(base) >= len(sample) for base in b"ACGT")
    return has_each and detect_molecule(sample) == "nucleotide"

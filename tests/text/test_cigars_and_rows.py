"""Building CIGARs, and writing gaps into rows."""

import pytest

from pairalign.text import shortcuts
from pairalign.text.cigar import corners_of, run_count, with_end_gaps
from pairalign.text.rows import gapped_row


@pytest.mark.parametrize(
    ("cigar", "before", "after", "expected", "runs"),
    [
        ("3=1X", (0, 0), (0, 0), "3=1X", 2),
        ("3=", (12, 0), (0, 4), "12I3=4D", 3),
        ("9I3=1D", (2, 0), (0, 99), "11I3=100D", 3),
        ("1D", (2, 0), (3, 0), "2I1D3I", 3),
        ("", (2, 0), (3, 0), "5I", 1),
        ("", (0, 0), (0, 0), "", 0),
    ],
)
def test_an_end_gap_joins_a_gap_of_its_kind(cigar, before, after, expected, runs):
    assert with_end_gaps(cigar, before, after) == expected
    assert run_count(expected) == runs


@pytest.mark.parametrize("native", [shortcuts.native, None])
@pytest.mark.parametrize(
    ("letters", "blank", "expected"),
    [
        ("ABC", "-", "-AB--C-"),
        ("ABC", "~", "~AB~~C~"),
        ("A-C", "~", "~A-~~C~"),
        ("Aé☕", "-", "-Aé--☕-"),
        (b"ABC", b"-", b"-AB--C-"),
        ((1, 2, 3), (0,), (0, 1, 2, 0, 0, 3, 0)),
        (["x", "y", "z"], [None], [None, "x", "y", None, None, "z", None]),
    ],
)
def test_rows_of_every_kind(monkeypatch, native, letters, blank, expected):
    monkeypatch.setattr(shortcuts, "native", native)
    assert gapped_row(letters, "D=IDDXD", "D", blank) == expected


@pytest.mark.parametrize("native", [shortcuts.native, None])
def test_corners(monkeypatch, native):
    monkeypatch.setattr(shortcuts, "native", native)
    assert corners_of("12=1X2I3D1X", 5, 1) == ([5, 18, 20, 20, 21], [1, 14, 14, 17, 18])
    assert corners_of("", 5, 1) == ([5], [1])

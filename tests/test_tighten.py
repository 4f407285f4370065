"""The patterns of tests/c/tighten.py still match the C sources.

That script rebuilds the core for each pattern, so it is seldom run, and a rename could break it
unnoticed.
"""

import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BOUNDS = runpy.run_path(str(ROOT / "tests/c/tighten.py"))["BOUNDS"]


@pytest.mark.parametrize("name", BOUNDS)
def test_each_pattern_matches_its_file_exactly_once(name):
    file, pattern, tightened = BOUNDS[name]
    matches = (ROOT / "csrc" / file).read_text().count(pattern)
    assert matches == 1, f"{pattern!r} occurs {matches} times in csrc/{file}"
    assert tightened != pattern

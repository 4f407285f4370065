"""Reading what the releases stored, and comparing it with today's values."""

import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


def recorded(file_name):
    """A test case of (release's folder, name, value) for each entry of this file."""
    return [
        pytest.param(release, name, value, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, value in json.loads((release / file_name).read_text("utf-8")).items()
    ]


def assert_kept(released, today, place="value"):
    """Today's dicts may have more keys, and floats may differ in their last digits."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in today, f"{place} has lost {key!r}"
            assert_kept(value, today[key], f"{place}[{key!r}]")
    elif isinstance(released, list):
        assert len(today) == len(released), f"{place} was {released!r}, and is {today!r}"
        for index, value in enumerate(released):
            assert_kept(value, today[index], f"{place}[{index}]")
    else:
        is_float = isinstance(released, float)
        expected = pytest.approx(released, rel=1e-9, abs=0) if is_float else released
        is_same = today == expected and isinstance(today, type(released))
        assert is_same, f"{place} was {released!r}, and is {today!r}"

import pytest

from pairalign.io import shortcuts


@pytest.fixture(autouse=True, params=["compiled", "python"])
def reader(request, monkeypatch):
    """Every test of the reader runs with its compiled short cuts, and without."""
    assert shortcuts.native
    if request.param == "python":
        monkeypatch.setattr(shortcuts, "native", None)

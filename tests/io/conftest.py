import pytest

from pairalign.io import SequenceFile, byte_stream, read, shortcuts


@pytest.fixture(autouse=True, params=["compiled", "python"])
def reader(request, monkeypatch):
    """Every test of the reader runs with its compiled short cuts, and without."""
    assert shortcuts.native
    if request.param == "python":
        monkeypatch.setattr(shortcuts, "native", None)


@pytest.fixture(params=[3, byte_stream.CHUNK_BYTES], ids=["tiny chunks", "one chunk"])
def load(request, tmp_path, monkeypatch):
    monkeypatch.setattr(byte_stream, "CHUNK_BYTES", request.param)

    def load(content, **hints):
        path = tmp_path / "sample.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read(SequenceFile(path, **hints)))

    return load

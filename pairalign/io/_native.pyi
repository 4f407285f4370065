from array import array

def divide(text: bytes) -> tuple[list[bytes], memoryview, array[int]] | None:
    """The headers, the letters, and where those before, between and after the headers start."""

def first_words(headers: list[bytes]) -> list[str] | None: ...
def fields(
    ids: list[str], headers: list[bytes], letters: bytes, offsets: list[int]
) -> tuple[list[str], list[str]] | None:
    """The descriptions and the sequences."""

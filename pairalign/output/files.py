"""Output files that are whole or not there at all."""

import contextlib
import io
import os
import stat
from collections.abc import Iterator
from typing import Any, BinaryIO, TextIO


@contextlib.contextmanager
def open_output(path: str) -> Iterator[TextIO]:
    """Write beside `path`, and take its place only if the block ends without an error."""
    exists = os.path.exists(path)
    # Pipes and devices cannot be replaced, and /dev/stdout may be a file that the shell has open.
    if (exists and not os.path.isfile(path)) or path.startswith(("/dev/std", "/dev/fd/")):
        with open(path, "ab") as file, _text_in(file, path) as stream:
            yield stream
        return
    final = os.path.realpath(path)
    if exists:
        os.close(os.open(final, os.O_WRONLY))  # raises for a read-only file, which must stay
    draft = os.path.join(os.path.dirname(final), f".pairalign-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file, _text_in(file, path) as stream:
            if exists:
                os.chmod(draft, stat.S_IMODE(os.stat(final).st_mode))
            yield stream
        os.replace(draft, final)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.filename == draft:
            error.filename = path
        raise


def _text_in(file: BinaryIO, path: str) -> TextIO:
    """A text stream into the file, which compresses if the suffix of `path` asks for it."""
    suffix: Any = os.path.splitext(path)[1][1:].lower()
    if suffix in ("gz", "bz2", "xz", "zst"):
        from xopen import xopen

        file = xopen(file, "wb", threads=0, format=suffix)
    return io.TextIOWrapper(file, encoding="utf-8", newline="\n")

"""Where a command writes: its output, and its notes on the terminal."""

import os
import stat
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import TextIO

from pairalign.hit import Hit
from pairalign.io import Record
from pairalign.output import render
from pairalign.output.files import open_output

_SECONDS_BEFORE_A_BAR = 1.0


def progress_delay(arguments: Namespace) -> bool | float:
    """The seconds before a progress bar appears, or False for none: only a terminal gets one."""
    return _SECONDS_BEFORE_A_BAR if sys.stderr.isatty() and not arguments.quiet else False


def wants_color(stream: TextIO) -> bool:
    """Whether the stream is a terminal that shows colour, and NO_COLOR is not set."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def output_for(arguments: Namespace, inputs: str = "inputs") -> AbstractContextManager[TextIO]:
    """The output, once it is sure that stdin is read only once. `inputs` words that error."""
    if _input_paths(arguments).count("-") > 1:
        raise ValueError(f"only one of the {inputs} can be standard input")
    return output_stream(arguments)


def output_stream(arguments: Namespace) -> AbstractContextManager[TextIO]:
    """Standard output, or a file that is neither an input nor the matrix."""
    path = arguments.output
    if path is None or path == "-":
        return nullcontext(sys.stdout)
    for name in [*_input_paths(arguments), arguments.matrix or ""] if os.path.isfile(path) else ():
        with suppress(OSError):
            given = os.stat(0 if name == "-" else name)
            if stat.S_ISREG(given.st_mode) and os.path.samestat(given, os.stat(path)):
                raise ValueError(f"{path}: the output would overwrite an input")
    return open_output(path)


def write_hits(
    hits: Iterable[Hit | Record],
    format: str,
    stream: TextIO,
    targets: object = None,
    columns: list[str] | None = None,
) -> None:
    """Write them as they come, in colour if the stream wants it. Only SAM needs `targets`."""
    stream.writelines(render(hits, format, targets, wants_color(stream), columns))


def _input_paths(arguments: Namespace) -> list[str]:
    paths = [] if arguments.literal else [arguments.query, arguments.target, *arguments.rows]
    paths += arguments.more_targets
    return [os.fspath(path) for path in paths if path is not None]

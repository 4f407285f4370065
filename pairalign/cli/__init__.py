"""The `pairalign` command: runs a subcommand, and turns any failure into one line."""

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any

from pairalign.cli.arguments import build_parser
from pairalign.cli.console import file_name, say
from pairalign.model.sequences import LetterError
from pairalign.text.terminal import printable

_KILLED_BY = 128  # plus the signal's number, as shells report it
_SIGPIPE = 13


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    words = sys.argv[1:] if argv is None else argv
    arguments = build_parser(words[0] if words else None).parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")
    if argv is None and threading.current_thread() is threading.main_thread():
        # Leaving by an exception removes a partial output file.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(_KILLED_BY + number))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = _show_warning
            arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return _KILLED_BY + _SIGPIPE
    except KeyboardInterrupt:
        say("interrupted")
        return _KILLED_BY + signal.SIGINT
    except LetterError as error:
        path = (
            arguments.query if error.is_in_query else getattr(arguments, "target", arguments.query)
        )
        place = "" if getattr(arguments, "literal", False) else f"{file_name(path)}: "
        return _fail(f"{place}{error}")
    except OSError as error:
        if error.filename is None:
            _discard_output()
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (ValueError, ImportError) as error:
        return _fail(str(error))
    except MemoryError as error:
        return _fail(str(error) or "not enough memory")
    return 0


def _fail(message: str) -> int:
    say(f"error: {printable(message)}")
    return 1


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {printable(message)}")


def _discard_output() -> None:
    """Otherwise Python would try to flush it again on exit, and complain."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

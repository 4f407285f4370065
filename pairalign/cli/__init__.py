"""The `pairalign` command: runs a subcommand, and turns any failure into one line."""

import importlib
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any

from pairalign.cli.commands import COMMANDS, parse
from pairalign.cli.inputs import attach_hints
from pairalign.io.diagnostics import file_name
from pairalign.model.encoding import LetterError
from pairalign.text.terminal import KILLED_BY, printable, say

_SIGPIPE = 13


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    arguments = parse(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")
    if argv is None and threading.current_thread() is threading.main_thread():
        # SIGTERM becomes an exception, so that a partial output file is removed on the way out.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(KILLED_BY + number))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = _show_warning
            attach_hints(arguments)
            module = importlib.import_module(f"pairalign.cli.{COMMANDS[arguments.command].module}")
            getattr(module, arguments.command.replace("-", "_"))(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return KILLED_BY + _SIGPIPE
    except KeyboardInterrupt:
        say("interrupted")
        return KILLED_BY + signal.SIGINT
    except LetterError as error:
        path = arguments.query if error.is_in_query else arguments.target or arguments.query
        is_known = (
            path and not arguments.literal and (error.is_in_query or not arguments.more_targets)
        )
        return _fail(f"{file_name(path)}: {error}" if is_known else str(error))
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
    """Discard buffered output, or Python would try to flush it again on exit and print an error."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

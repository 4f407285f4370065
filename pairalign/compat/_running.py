"""Running another program with the drop-ins in place of their originals."""

import os
import signal
import subprocess
import sys
import tempfile
from typing import NoReturn

from pairalign.compat._redirect import install_in_children
from pairalign.text.terminal import KILLED_BY, printable, say

_NOT_EXECUTABLE, _NOT_FOUND = 126, 127  # The exit statuses that shells use.


def run_program(words: list[str]) -> NoReturn:
    """Run a command with the drop-ins installed, and exit with its status."""
    with tempfile.TemporaryDirectory(prefix="pairalign-") as folder:
        environment = {**os.environ, "PAIRALIGN_UNSAID": os.path.join(folder, "unsaid")}
        open(environment["PAIRALIGN_UNSAID"], "x").close()  # See `_warn_once` in sitecustomize.py.
        install_in_children(environment)
        try:
            program = subprocess.Popen(words, env=environment, close_fds=False)
        except OSError as error:
            hint = "; put python before a script" if words[0].endswith(".py") else ""
            say(f"error: {printable(words[0])}: {error.strerror}{hint}")
            sys.exit(_NOT_FOUND if isinstance(error, FileNotFoundError) else _NOT_EXECUTABLE)
        status = _wait_for(program)
    sys.exit(status if status >= 0 else KILLED_BY - status)


def _wait_for(program: subprocess.Popen[bytes]) -> int:
    """Wait for the program, and forward signals to it.

    Ctrl-C is not forwarded from a terminal, which already sends it to the whole process group.
    """

    def forward(number: int, _: object) -> None:
        if number != signal.SIGINT or not any(map(os.isatty, (0, 1, 2))):
            program.send_signal(number)

    names = "SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    before = {number: signal.signal(number, forward) for number in numbers}
    try:
        return program.wait()
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

"""The command `run`, which starts another program with the drop-ins installed."""

from argparse import Namespace

from pairalign.compat._running import run_program


def run(arguments: Namespace) -> None:
    """Run the program, and exit with its status."""
    words = arguments.words[1:] if arguments.words[:1] == ["--"] else arguments.words
    if not words:
        raise ValueError("run needs a command, as in: pairalign run python script.py")
    run_program(words)

"""run: another program, with the drop-ins in place of their originals."""

from argparse import Namespace

from pairalign.compat._running import run_program


def run(arguments: Namespace) -> None:
    """Exit with the program's status."""
    words = arguments.words[1:] if arguments.words[:1] == ["--"] else arguments.words
    if not words:
        raise ValueError("run needs a command, as in: pairalign run python script.py")
    run_program(words)

"""From flags to the library's options, and back to one line that shows the choice."""

from argparse import Namespace
from typing import Any, TextIO

from pairalign.aligner import Aligner
from pairalign.model.options import Options, ScoringRequest, given_options
from pairalign.output.gapped import scoring_name
from pairalign.text.terminal import say


def scoring_of(arguments: Namespace) -> ScoringRequest:
    """The scoring that the flags ask for."""
    options: dict[str, Any] = {name: getattr(arguments, name) for name in Options.__annotations__}
    if arguments.gap is not None:
        from pairalign.model.gap_costs import parse_gap

        options["gap"] = parse_gap(arguments.gap)
    given = given_options(**options)
    return ScoringRequest(arguments.mode, given, arguments.preset)


def announce(
    aligner: Aligner, molecule: str, arguments: Namespace, stream: TextIO | None = None
) -> None:
    """Say what will be optimised: on standard error, or atop `stream` if its format is text."""
    if arguments.quiet:
        return
    gaps = f"gap open {aligner.gap_open}, extend {aligner.gap_extend}"
    if aligner.gap_function is not None:
        from pairalign.model.gap_costs import gap_name

        gaps = f"gap cost {gap_name(aligner.gap_function)}"
    if aligner.gap_side == "right":
        gaps += "; gaps to the right"
    detected = "" if arguments.molecule or arguments.iupac else " (detected)"
    line = f"{molecule}{detected}; {aligner.mode} mode; {scoring_name(aligner)}; {gaps}"
    if stream is not None and arguments.format == "text":
        stream.write(f"# {line}\n\n")
    else:
        say(line)

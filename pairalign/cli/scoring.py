"""From flags to the library's options, and back to one line that shows the choice."""

import argparse
from typing import Any

from pairalign.aligner import Aligner
from pairalign.model.options import Options, ScoringRequest, given_options
from pairalign.output.gapped import scoring_name


def scoring_of(arguments: argparse.Namespace) -> ScoringRequest:
    """The scoring that the flags ask for."""
    options: dict[str, Any] = {name: getattr(arguments, name) for name in Options.__annotations__}
    if arguments.gap is not None:
        from pairalign.model.gap_costs import parse_gap

        options["gap"] = parse_gap(arguments.gap)
    given = given_options(**options)
    return ScoringRequest(arguments.mode, given, arguments.molecule, arguments.preset)


def describe(aligner: Aligner, molecule: str, arguments: argparse.Namespace) -> str:
    """What will be optimised."""
    gaps = f"gap open {aligner.gap_open}, extend {aligner.gap_extend}"
    if aligner.gap_function is not None:
        from pairalign.model.gap_costs import gap_name

        gaps = f"gap cost {gap_name(aligner.gap_function)}"
    return (
        f"{molecule}{'' if arguments.molecule else ' (detected)'}; {aligner.mode} mode; "
        f"{scoring_name(aligner)}; {gaps}"
    )

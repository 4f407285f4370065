"""From flags to the library's options, and back to one line that shows the choice."""

import argparse
from typing import Any, cast

from pairalign.aligner import Aligner
from pairalign.cli.presets import PRESETS
from pairalign.model.molecules import Defaults
from pairalign.model.options import Options
from pairalign.output.gapped import scoring_name


def scoring_of(arguments: argparse.Namespace) -> tuple[str, Options, Defaults]:
    """The mode, the options that flags give, and the preset's scoring for the rest."""
    preset = PRESETS.get(arguments.preset)
    options: dict[str, Any] = {name: getattr(arguments, name) for name in Options.__annotations__}
    if arguments.gap is not None:
        from pairalign.model.gap_costs import parse_gap

        options["gap"] = parse_gap(arguments.gap)
    mode = arguments.mode or (preset.mode if preset else "local")
    defaults = Defaults(arguments.molecule, preset.scoring() if preset else None, arguments.preset)
    return mode, cast(Options, options), defaults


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

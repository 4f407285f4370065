"""profile: a position-specific scoring matrix against every target."""

from argparse import Namespace

import numpy as np

from pairalign.aligner import Aligner
from pairalign.batch.named import Named
from pairalign.cli import console, inputs
from pairalign.cli.scoring import scoring_of
from pairalign.hit import Target, make_hit
from pairalign.io.aligned_fasta import parse_rows
from pairalign.io.diagnostics import file_name
from pairalign.model.alphabets import ALPHABETS
from pairalign.model.pssm import PSSM
from pairalign.model.pssm_files import parse_psiblast
from pairalign.sequences.database import Database, collect


def profile(arguments: Namespace) -> None:
    """The best targets, by falling score."""
    scoring = scoring_of(arguments)
    # The molecule gives the profile its alphabet, and has no say in the scoring.
    options = {name: value for name, value in scoring.options.items() if name != "molecule"}
    aligner = Aligner(scoring.chosen_mode, **options)
    with console.output_stream(arguments) as stream:
        pssm = _read_profile(arguments)
        targets = Database.from_file(arguments.target)
        if not len(targets):
            raise inputs.no_sequences(arguments.target)
        scores = aligner.scan(pssm, targets, threads=arguments.threads)
        ids, description = targets.ids, collect(targets, "target").description
        hits = (
            make_hit(
                aligner,
                Named(0, "profile", pssm.consensus, None),
                Target.of(Named(index, ids[index], targets[index], None, description(index))),
                aligner.align(pssm, targets[index]),
            )
            for index in np.argsort(-scores, kind="stable")[: arguments.top or None].tolist()
        )
        console.write_hits(hits, arguments.format, stream)


def _read_profile(arguments: Namespace) -> PSSM:
    text, name = inputs.read_text(arguments.query), file_name(arguments.query)
    rows = parse_rows(text, arguments.query)
    if not rows:
        return PSSM(*parse_psiblast(text.decode(errors="replace").splitlines(), name))
    alphabet = ALPHABETS.get(arguments.molecule)
    try:
        return PSSM.from_alignment(rows, pseudocount=arguments.pseudocount, alphabet=alphabet)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None

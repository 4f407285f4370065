"""profile: a position-specific scoring matrix against every target."""

import contextlib
from argparse import Namespace

from pairalign.aligner import Aligner
from pairalign.cli import console, inputs
from pairalign.cli.scoring import scoring_of
from pairalign.homology.chunks import Chunks
from pairalign.homology.limits import Limits
from pairalign.homology.plan import Plan
from pairalign.homology.run import Search
from pairalign.io.aligned_fasta import parse_rows
from pairalign.io.diagnostics import file_name
from pairalign.model.alphabets import ALPHABETS, molecule_of
from pairalign.model.numbers import as_count
from pairalign.model.pssm import PSSM
from pairalign.model.pssm_files import parse_psiblast
from pairalign.sequences.sources import SequenceStream, read_batches


def profile(arguments: Namespace) -> None:
    """The best targets, by falling score."""
    scoring = scoring_of(arguments)
    # The molecule gives the profile its alphabet, and has no say in the scoring.
    options = {name: value for name, value in scoring.options.items() if name != "molecule"}
    aligner = Aligner(scoring.chosen_mode, **options)
    threads = as_count("threads", arguments.threads, least=1)
    with console.output_stream(arguments) as stream:
        pssm, database = _read_profile(arguments), Chunks(arguments.target)
        if database.is_empty:
            raise inputs.no_sequences(arguments.target)
        molecule = molecule_of(pssm.alphabet) or "protein"
        plan = Plan(aligner, molecule, Limits(arguments.top or None), profile=pssm)
        consensus = SequenceStream(read_batches({"profile": pssm.consensus.encode()}, "query"))
        with contextlib.closing(Search(plan, consensus, database).results(threads, False)) as hits:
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

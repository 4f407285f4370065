"""profile: a position-specific scoring matrix against every target."""

import argparse

import numpy as np

from pairalign.aligner import Aligner
from pairalign.cli import console
from pairalign.cli.aligned_fasta import read_rows
from pairalign.cli.scoring import scoring_of
from pairalign.database import Database
from pairalign.functions import profile_options
from pairalign.hit import Hit
from pairalign.model.pssm import PSSM
from pairalign.output import render


def profile(arguments: argparse.Namespace) -> None:
    """The best targets, by falling score."""
    if arguments.preset or arguments.molecule:
        raise ValueError("the profile gives the scoring, so --preset and --molecule do not apply")
    mode, options, _ = scoring_of(arguments)
    aligner = Aligner(mode, **profile_options(options))
    with (
        console.output_stream(arguments.output, [arguments.query, arguments.target]) as stream,
        console.rereadable(arguments.query) as path,
    ):
        with open(path, "rb") as file:
            is_fasta = b">" in file.read(8)
        pssm = (
            PSSM.from_alignment(read_rows(path), pseudocount=arguments.pseudocount)
            if is_fasta
            else PSSM.from_file(path)
        )
        targets = Database.from_file(arguments.target)
        if not len(targets):
            raise console.no_sequences(arguments.target)
        scores = aligner.scan(pssm, targets, threads=arguments.threads)
        ids, lengths = targets.ids, targets.lengths
        hits = (
            Hit(
                query_id="profile",
                query_index=0,
                target_id=ids[index],
                target_index=index,
                target_length=int(lengths[index]),
                alignment=aligner.align(pssm, targets[index]),
                aligner=aligner,
                query_sequence=pssm.consensus,
            )
            for index in np.argsort(-scores, kind="stable")[: arguments.top or None].tolist()
        )
        stream.writelines(render(hits, arguments.format, None, console.wants_color(stream)))

"""The only internal module that a new pickle names.

A pickle calls `restore` or `restore_instance` with a name from `_HOMES`. Code can then move
without breaking stored data: only its entry here changes. Never remove or rename an entry, and keep
accepting the arguments and the state that a release stored under it.

The releases before 0.2.0 named other modules, which stay importable; tests/released/ lists them.
"""

import copyreg
import functools
import importlib
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)

# The name in a pickle, and the class or function that it stands for in the package today.
_HOMES = {
    "Aligner": "aligner:_restore",
    "Alignment": "alignment:_restore",
    "Alignments": "alignments:make_alignments",
    "Block": "io.records:Block",
    "Database": "sequences.database:restore_database",
    "Descriptions": "io.descriptions:Descriptions",
    "FormatError": "io.diagnostics:FormatError",
    "Hints": "io.sequence_file:Hints",
    "Hit": "hit:Hit",
    "InputWarning": "io.diagnostics:InputWarning",
    "LetterError": "model.encoding:LetterError",
    "Line": "homology.statistics.gumbel:Line",
    "LogGap": "model.gap_costs:LogGap",
    "Matrix": "model.matrix:_restore",
    "NotApplicable": "homology.statistics.gumbel:NotApplicable",
    "PSSM": "model.pssm:PSSM",
    "PairalignWarning": "model.user_warnings:PairalignWarning",
    "Pairs": "parallel.found_pairs:Pairs",
    "Record": "io.records:Record",
    "SearchWarning": "model.user_warnings:SearchWarning",
    "SequenceBatch": "sequences.batch:restore_batch",
    "SequenceFile": "io.sequence_file:SequenceFile",
    "Significance": "explore.shuffling:Significance",
    "Statistics": "homology.statistics.gumbel:Statistics",
    "Table": "explore.tables:_restore",
    "TwoPieceGap": "model.gap_costs:TwoPieceGap",
    "biopython.PairwiseAligner": "compat.biopython._aligner:PairwiseAligner",
    "biopython.PairwiseAlignments": "compat.biopython._alignments:PairwiseAlignments",
    "pairwise2.affine_penalty": "compat.pairwise2.scoring:affine_penalty",
    "pairwise2.alignment_function": "compat.pairwise2.functions:_Function",
    "pairwise2.dictionary_match": "compat.pairwise2.scoring:dictionary_match",
    "pairwise2.identity_match": "compat.pairwise2.scoring:identity_match",
    "parasail.Cigar": "compat.parasail._results:Cigar",
    "parasail.Matrix": "compat.parasail._matrices:Matrix",
    "parasail.Profile": "compat.parasail._functions:Profile",
    "parasail.Result": "compat.parasail._results:Result",
    "parasail.SSWResult": "compat.parasail._results:SSWResult",
    "parasail.Sequence": "compat.parasail._sequences:Sequence",
    "parasail.Sequences": "compat.parasail._sequences:Sequences",
    "parasail.Traceback": "compat.parasail._results:Traceback",
}
_NAMES = {f"pairalign.{home}": name for name, home in _HOMES.items()}


def restore(name: str, *arguments: Any) -> Any:
    """Call the class or function that has this name in pickles."""
    return _look_up(name)(*arguments)


def restore_instance(name: str, *arguments: Any) -> Any:
    """Make an instance of the class with this name, without `__init__`. Pickle then fills it."""
    kind = _look_up(name)
    return kind.__new__(kind, *arguments)


def stable_pickle(kind: _Class) -> _Class:
    """Decorate a class so that pickles refer to it by its name in `_HOMES`.

    Instances store the same state as they would by default. A class with its own `__reduce__` needs
    no decorator, and returns `restore` from that method.
    """
    name = _NAMES[f"{kind.__module__}:{kind.__qualname__}"]

    def reduce(instance: Any) -> Any:
        make, arguments, *state = instance.__reduce_ex__(2)
        if make is kind:  # An exception is restored by calling its class.
            return restore, (name, *arguments), *state
        return restore_instance, (name, *arguments[1:]), *state

    copyreg.pickle(kind, reduce)
    return kind


@functools.cache
def _look_up(name: str) -> Any:
    if name not in _HOMES:
        raise ValueError(f"this pickle holds a {name}, which needs a later version of pairalign")
    module, attribute = _HOMES[name].split(":")
    return getattr(importlib.import_module(f"pairalign.{module}"), attribute)

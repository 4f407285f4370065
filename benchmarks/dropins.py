"""Each family of calls on the originals and on our drop-ins, at three lengths."""

import functools
import itertools
import random
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import parasail
from Bio import Align
from Bio.Align import substitution_matrices

from benchmarks.data import Data, edit, random_bases
from benchmarks.pairs import Pairs
from benchmarks.timing import race
from pairalign.compat import pairwise2 as our_pairwise2
from pairalign.compat import parasail as our_parasail
from pairalign.compat.biopython import PairwiseAligner
from pairalign.model.alphabets import ALPHABETS

Call = Callable[[str, str], Any]

_LENGTHS = 15, 100, 1000
_SECONDS_A_ROUND = 0.03  # of the slowest contender
_KERNELS = "striped_16", "striped_sat", "scan_16", "scan_sat", "diag_16"
_AMINO_ACIDS = ALPHABETS["protein"]


@functools.cache
def _pairs(length: int, is_protein: bool) -> Pairs:
    """Proteins with 40% of their letters edited, or DNA with 10%."""
    rng = random.Random(length)
    if not is_protein:
        return [
            (each, edit(rng, each, 0.1)) for each in map(random_bases, [rng] * 500, [length] * 500)
        ]

    def changed(letter: str) -> str:
        other = rng.choice(_AMINO_ACIDS)
        return rng.choices([letter, other, letter + other, ""], [60, 36, 2, 2])[0]

    proteins = ["".join(rng.choices(_AMINO_ACIDS, k=length)) for _ in range(500)]
    return [(each, "".join(map(changed, each))) for each in proteins]


def _row(title: str, ours: Call, peers: Sequence[Call], is_protein: bool) -> None:
    """Print our speed over that of the fastest peer that agrees, at each length."""
    ratios = []
    for length in _LENGTHS:
        pairs, calls = _pairs(length, is_protein), [ours, *peers]
        seconds = []
        for call in calls:
            start = time.perf_counter()
            call(*pairs[0])
            seconds.append(time.perf_counter() - start)
        pairs = pairs[: max(int(_SECONDS_A_ROUND / max(seconds[1:])), 2)]
        names = ["pairalign", *(f"peer {number}" for number in range(len(peers)))]
        runs = (functools.partial(_all, call, pairs) for call in calls)
        ours_takes, *others = race(
            dict(zip(names, runs, strict=True)), 3 if max(seconds) > 0.1 else 7
        ).values()
        ratios.append(f"{min(others) / ours_takes:9.2f}x")
    print(f"  {title:40}{'protein' if is_protein else 'DNA':8}{''.join(ratios)}", flush=True)


def _all(call: Call, pairs: Pairs) -> Iterable[Any]:
    return list(itertools.starmap(call, pairs))


def _heading(title: str) -> None:
    print(f"\n{title:50}{''.join(f'{length:10,}' for length in _LENGTHS)}")


def parasail_calls(_: Data) -> None:
    _heading("dropin-parasail: against its fastest kernel")
    readers: dict[str, tuple[str, Callable[[Any], Any]]] = {
        "": ("", lambda found: found.score),
        " matches": ("_stats", lambda found: (found.matches, found.length, found.score)[-1]),
        " cigar": ("_trace", lambda found: (found.cigar.decode, found.score)[-1]),
        " traceback": ("_trace", lambda found: (found.traceback.comp, found.score)[-1]),
        " score_row": ("_rowcol", lambda found: (found.score_row, found.score)[-1]),
        " score_table": ("_table", lambda found: (found.score_table, found.score)[-1]),
        " length_row": ("_stats_rowcol", lambda found: (found.length_row, found.score)[-1]),
        " length_table": ("_stats_table", lambda found: (found.length_table, found.score)[-1]),
    }

    def call(
        name: str, read: Callable[[Any], Any], is_protein: bool, module: Any, kernel: str
    ) -> Call:
        function = getattr(module, f"{name}_{kernel}")
        gaps, matrix = ((11, 1), module.blosum62) if is_protein else ((6, 2), module.dnafull)
        return lambda query, ref: read(function(query, ref, *gaps, matrix))

    def row(title: str, make: Callable[..., Call], is_protein: bool) -> None:
        peers = [make(parasail, kernel) for kernel in _KERNELS]
        _row(title, make(our_parasail, _KERNELS[0]), peers, is_protein)

    for (field, (output, read)), mode in itertools.product(readers.items(), ("sw", "nw", "sg")):
        for is_protein in True, False:
            make = functools.partial(call, mode + output, read, is_protein)
            row(mode + output + field, make, is_protein)

    def with_new_matrix(module: Any, kernel: str) -> Call:
        function = getattr(module, f"sg_trace_{kernel}")
        return lambda q, r: function(q, r, 5, 1, module.matrix_create("ACGT", 2, -2)).score

    def with_new_profile(module: Any, kernel: str) -> Call:
        kind, width = kernel.replace("diag", "scan").split("_")
        function, create = (
            getattr(module, f"sw_{kind}_profile_{width}"),
            getattr(module, f"profile_create_{width}"),
        )
        return lambda q, r: function(create(q, module.blosum62), r, 11, 1).score

    row("sg_trace, a new matrix each time", with_new_matrix, False)
    row("sw, a new profile each time", with_new_profile, True)
    _row("ssw", _ssw(our_parasail), [_ssw(parasail)], True)
    _row("nw_banded", _banded(our_parasail), [_banded(parasail)], True)


def _ssw(module: Any) -> Call:
    return lambda query, ref: module.ssw(query, ref, 11, 1, module.blosum62).score1


def _banded(module: Any) -> Call:
    return lambda query, ref: module.nw_banded(query, ref, 11, 1, 30, module.blosum62).score


def biopython_calls(_: Data) -> None:
    _heading("dropin-biopython")
    blosum = {"substitution_matrix": substitution_matrices.load("BLOSUM62")}
    affine = {"open_gap_score": -10, "extend_gap_score": -0.5}
    scorings = {
        "default": ({}, False),
        "local": ({**blosum, **affine, "mode": "local"}, True),
        "free ends": ({**blosum, **affine, "end_gap_score": 0}, True),
        "handed over": ({"insertion_score": -1, "deletion_score": -2}, False),
    }

    def count(found: Any) -> int:
        try:
            return len(found)
        except OverflowError:
            return -1

    uses: dict[str, Callable[[Any, str, str], Any]] = {
        "score": lambda aligner, a, b: aligner.score(a, b),
        "align [0]": lambda aligner, a, b: aligner.align(a, b)[0].score,
        "align len": lambda aligner, a, b: count(aligner.align(a, b)),
        "align first 5": lambda aligner, a, b: len([*itertools.islice(aligner.align(a, b), 5)]),
    }
    kinds = PairwiseAligner, Align.PairwiseAligner
    for name, (settings, is_protein) in scorings.items():
        for use, run in uses.items():
            ours, theirs = (functools.partial(run, kind(**settings)) for kind in kinds)
            _row(f"{name}: {use}", ours, [theirs], is_protein)
        for use in "score", "align [0]":
            ours, theirs = (functools.partial(_anew, kind, settings, uses[use]) for kind in kinds)
            _row(f"{name}: {use}, a new aligner", ours, [theirs], is_protein)


def _anew(kind: Any, settings: dict[str, Any], run: Callable[..., Any], a: str, b: str) -> Any:
    return run(kind(**settings), a, b)


def pairwise2_calls(_: Data) -> None:
    with warnings.catch_warnings(action="ignore"):  # it is deprecated
        from Bio import pairwise2 as original

    _heading("dropin-pairwise2")
    scorings: dict[str, tuple[Any, ...]] = {
        "globalxx": (),
        "globalms": (2, -1, -2, -0.5),
        "localms": (2, -1, -2, -0.5),
        "globalmd": (2, -1, -2, -1, -3, -1),
        "globalds": (substitution_matrices.load("BLOSUM62"), -11, -1),
        "localds": (dict(substitution_matrices.load("BLOSUM62").items()), -11, -1),
    }

    def call(module: Any, name: str, option: str, a: str, b: str) -> Any:
        found = getattr(module.align, name)(
            a, b, *scorings[name], **{option: True} if option else {}
        )
        return found if option == "score_only" else found[0].score

    for name, option in itertools.product(scorings, ("", "one_alignment_only", "score_only")):
        ours, theirs = (
            functools.partial(call, each, name, option) for each in (our_pairwise2, original)
        )
        _row(f"{name} {option}", ours, [theirs], name.endswith("ds"))


WORKLOADS = {
    "dropin-parasail": parasail_calls,
    "dropin-biopython": biopython_calls,
    "dropin-pairwise2": pairwise2_calls,
}

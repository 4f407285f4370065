"""Checking what the user asked of a search, and making the plan for it."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from pairalign.aligner import Aligner, solver_of
from pairalign.homology.limits import Default, Limits
from pairalign.homology.plan import Plan
from pairalign.homology.seeding import check_seeding
from pairalign.homology.statistics import NotApplicable, Statistics, statistics_for
from pairalign.homology.statistics.composition import Correction
from pairalign.model.molecules import detect_molecule
from pairalign.model.numbers import as_count, as_flag
from pairalign.model.options import ScoringRequest
from pairalign.model.user_warnings import SearchWarning, warn
from pairalign.sequences.coordinates import SIDES
from pairalign.sequences.strands import strands_of
from pairalign.sequences.translation import GENETIC_CODES

METHODS = ("exact", "fast", "blast", "fasta")
# The sides that each value of `translate` translates.
TRANSLATIONS = {
    None: (),
    "query": ("query",),
    "database": ("database",),
    "both": ("query", "database"),
}


class DefaultText(str):
    """A default, which can be told from the same text given by the user."""

    __slots__ = ()


DEFAULT_COPIES_IN = DefaultText("target")


class Request(NamedTuple):
    """The arguments of `search` as the user gave them, apart from the inputs and the scoring."""

    limits: Limits
    method: str = "exact"
    tuning: Mapping[str, Any] = MappingProxyType({})  # `word_size` and its like
    strand: str | None = None
    translate: str | None = None
    genetic_code: int = 1
    database_genetic_code: int | None = None
    composition: bool = True
    per_target: int | None = None
    copies_in: str = DEFAULT_COPIES_IN
    best_per_region: str | None = None
    circular: bool = False


def make_plan(request: Request, scoring: ScoringRequest, samples: Mapping[str, bytes]) -> Plan:
    """`samples` has the first letters of the "query" and of the "database"."""
    if request.method not in METHODS:
        raise ValueError(f"unknown method {request.method!r}: use one of {', '.join(METHODS)}")
    query_code, target_code = _genetic_codes(request, samples, scoring.options.get("molecule"))
    is_detected = scoring.options.get("molecule") is None
    if request.translate:
        scoring = scoring._replace(options={**scoring.options, "molecule": "protein"})
    molecule, settings = scoring.settle(samples["query"], samples["database"])
    aligner = Aligner(**settings.keywords())
    strands = strands_of(request.strand or "both", "nucleotide" if query_code else molecule)
    seeding = check_seeding(request.method, aligner, molecule, request.tuning)
    method = request.method
    if method != "exact" and aligner.backend == "python":
        warn("the heuristics need the C extension: searching exactly", SearchWarning)
        method, seeding = "exact", None
    statistics = _statistics(aligner, molecule, request.limits)
    corrects = as_flag("composition", request.composition) and statistics
    circular = as_flag("circular", request.circular)
    per_target, copies_in = _copies(request, aligner)
    # A first alignment that fails the limits on similarity gives way to the next.
    tries_others = any(request.limits.similarity) and request.method == "fasta"
    if seeding and (circular or per_target is not None or tries_others):
        seeding = seeding._replace(every_hsp=True, copies_in_query=copies_in != "target")
    plan = Plan(
        aligner=aligner,
        molecule=molecule,
        limits=request.limits,
        statistics=statistics,
        correction=Correction(aligner, molecule) if corrects else None,
        strands=strands,
        method=method,
        seeding=seeding,
        query_code=query_code,
        target_code=target_code,
        per_target=per_target,
        copies_in=copies_in,
        best_per_region=request.best_per_region,
        circular=circular,
        warns_of_query_copies=statistics is not None
        and isinstance(request.copies_in, DefaultText)
        and request.best_per_region is None
        and per_target != 1,
        warns_of_nucleotides=is_detected and molecule == "protein",
    )
    if (circular or per_target not in (None, 1)) and not plan.can_have_copies:
        name = "circular" if circular else "per_target"
        raise ValueError(f"{name} needs local or infix mode, and no band")
    return plan


def _copies(request: Request, aligner: Aligner) -> tuple[int | None, str]:
    """`per_target` and `copies_in`, with what each of the three options implies for the others."""
    given, side = request.copies_in, request.best_per_region
    if given not in (*SIDES, "both"):
        raise ValueError(f"unknown copies_in {given!r}: use target, query or both")
    if side not in (*SIDES, None):
        raise ValueError(f"unknown best_per_region {side!r}: use query or target")
    per_target = None if request.per_target is None else as_count("per_target", request.per_target)
    is_local = aligner.mode == "local" and aligner.band is None
    if given != "target" and not is_local:
        raise ValueError(f"copies_in={given!r} needs local mode, and no band")
    if side and (aligner.mode == "semiglobal" or aligner.band is not None):
        raise ValueError("best_per_region needs every copy, so neither semiglobal mode nor a band")
    is_chosen = not isinstance(given, DefaultText)
    if side and is_chosen and given not in (side, "both"):
        raise ValueError(
            f"best_per_region={side!r} needs every copy along the {side}, which "
            f"copies_in={given!r} would leave out: drop copies_in, or make it 'both'"
        )
    # Outside local mode the whole query is aligned, so there are no copies along it.
    has_copies = is_local or (side == "target" and solver_of(aligner).can_have_copies)
    copies_in = side if side and has_copies and not is_chosen else str(given)
    if per_target is None and has_copies and (side or copies_in != "target"):
        per_target = 0
    return per_target, copies_in


def _statistics(aligner: Aligner, molecule: str, limits: Limits) -> Statistics | None:
    """The aligner's statistics. Without any it warns, unless the user limits by score alone."""
    try:
        return statistics_for(aligner, molecule)
    except NotApplicable as reason:
        message = f"no bit scores or E-values, only scores: {reason}"
    limits_score = limits.min_score > -math.inf
    if limits.max_evalue < math.inf and not (
        limits_score and isinstance(limits.max_evalue, Default)
    ):
        advice = "So the E-value limit cannot be applied: use min_score or --min-score instead"
        warn(f"{message}. {advice}", SearchWarning)
    elif not limits_score:
        warn(message, SearchWarning)
    return None


def _genetic_codes(
    request: Request, samples: Mapping[str, bytes], molecule: str | None
) -> tuple[int | None, int | None]:
    """The genetic code of the query and of the database; None for a side that is not translated."""
    if request.translate not in TRANSLATIONS:
        raise ValueError(f"unknown translate {request.translate!r}: use query, database or both")
    translated = TRANSLATIONS[request.translate]
    if translated and molecule not in (None, "protein"):
        raise ValueError("a translated search scores proteins, so molecule can only be 'protein'")
    other_code = request.database_genetic_code
    codes = {
        "query": request.genetic_code,
        "database": request.genetic_code if other_code is None else other_code,
    }
    for side, code in codes.items():
        if as_count("a genetic code", code) not in GENETIC_CODES:
            raise ValueError(
                f"unknown genetic code {code}: use one of {', '.join(map(str, GENETIC_CODES))}"
            )
        found = detect_molecule(samples[side]) if translated and molecule is None else None
        if found and (found == "nucleotide") != (side in translated):
            raise ValueError(
                f"the {side} looks like {found}, which does not suit translating "
                f"{request.translate!r}: "
                "to skip this check, pass molecule='protein' or --molecule protein"
            )
    query, database = (code if side in translated else None for side, code in codes.items())
    return query, database

"""Checking what the user asked of a search, and making the plan for it."""

import math
import numbers
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from pairalign.aligner import Aligner
from pairalign.homology.plan import Limits, Plan
from pairalign.homology.seeding import check_seeding
from pairalign.homology.statistics import NotApplicable, Statistics, statistics_for
from pairalign.homology.statistics.composition import Correction
from pairalign.model.molecules import detect_molecule
from pairalign.model.numbers import as_count, as_flag, as_score
from pairalign.model.options import ScoringRequest
from pairalign.model.user_warnings import SearchWarning, warn
from pairalign.sequences.strands import strands_of
from pairalign.sequences.translation import GENETIC_CODES

METHODS = ("exact", "blast", "fasta")
# The sides that each value of `translate` translates.
TRANSLATIONS = {
    None: (),
    "query": ("query",),
    "database": ("database",),
    "both": ("query", "database"),
}


class _Default(int):
    """A default, which can be told from the same number given by the user."""


DEFAULT_MAX_EVALUE = _Default(10)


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
    circular: bool = False


def check_limits(top: int | None, max_evalue: float | None, min_score: float | None) -> Limits:
    """The limits, with infinities for those not given."""
    if max_evalue is not None and not isinstance(max_evalue, numbers.Real):
        raise TypeError(f"max_evalue must be a number or None, not {type(max_evalue).__name__}")
    if max_evalue is not None and not max_evalue >= 0:
        raise ValueError(f"max_evalue must be 0 or more, not {max_evalue}")
    if max_evalue is not DEFAULT_MAX_EVALUE:
        max_evalue = math.inf if max_evalue is None else float(max_evalue)
    return Limits(
        top=None if top is None else as_count("top", top, least=1),
        max_evalue=max_evalue,
        min_score=-math.inf if min_score is None else as_score("min_score", min_score),
    )


def make_plan(request: Request, scoring: ScoringRequest, samples: Mapping[str, bytes]) -> Plan:
    """`samples` has the first letters of the "query" and of the "database"."""
    if request.method not in METHODS:
        raise ValueError(f"unknown method {request.method!r}: use one of {', '.join(METHODS)}")
    query_code, target_code = _genetic_codes(request, samples, scoring.options.get("molecule"))
    if request.translate:
        scoring = scoring._replace(options={**scoring.options, "molecule": "protein"})
    molecule, settings = scoring.settle(samples["query"], samples["database"])
    aligner = Aligner(**settings.keywords())
    strands = strands_of(request.strand or "both", "nucleotide" if query_code else molecule)
    seeding = check_seeding(request.method, aligner, molecule, request.tuning)
    if seeding and aligner.backend == "python":
        warn("the heuristics need the C extension: searching exactly", SearchWarning)
        seeding = None
    statistics = _statistics(aligner, molecule, request.limits)
    corrects = as_flag("composition", request.composition) and statistics
    circular = as_flag("circular", request.circular)
    per_target = None if request.per_target is None else as_count("per_target", request.per_target)
    if seeding and (circular or per_target is not None):
        seeding = seeding._replace(every_hsp=True)
    plan = Plan(
        aligner=aligner,
        molecule=molecule,
        limits=request.limits,
        statistics=statistics,
        correction=Correction(aligner, molecule) if corrects else None,
        strands=strands,
        seeding=seeding,
        query_code=query_code,
        target_code=target_code,
        per_target=per_target,
        circular=circular,
    )
    if (circular or per_target not in (None, 1)) and not plan.can_have_copies:
        name = "circular" if circular else "per_target"
        raise ValueError(f"{name} needs local or infix mode, and no band")
    return plan


def _statistics(aligner: Aligner, molecule: str, limits: Limits) -> Statistics | None:
    """The aligner's statistics. Without any it warns, unless the user limits by score alone."""
    try:
        return statistics_for(aligner, molecule)
    except NotApplicable as reason:
        message = f"no bit scores or E-values, only scores: {reason}"
    limits_score = limits.min_score > -math.inf
    if limits.max_evalue < math.inf and not (
        limits_score and limits.max_evalue is DEFAULT_MAX_EVALUE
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

"""Sweeps modes, lengths and divergences, and flags where another method beats the chosen one."""

import itertools
import math
import random
import time
from collections.abc import Callable
from typing import Any

import pairalign as pa
from benchmarks.data import DNA, Data, edit, random_bases
from benchmarks.edits import UNIT
from benchmarks.strains import TWO_PIECE_SCORING, WIDE_SCORINGS
from benchmarks.timing import duration
from pairalign.aligner import solver_of
from pairalign.engine import _native

MODES: dict[str, dict[str, Any]] = {
    mode: {"mode": mode, **DNA} for mode in ("global", "local", "semiglobal", "infix", "extend")
} | {f"unit-cost {mode}": {"mode": mode, **UNIT} for mode in ("global", "infix")}
SCORINGS: dict[str, dict[str, Any]] = {
    f"{name} {mode}": {"mode": mode, **scoring}
    for name, scoring in (WIDE_SCORINGS | {"two-piece": TWO_PIECE_SCORING}).items()
    for mode in ("global", "local")
}
LENGTHS = 100, 300, 1400, 10_000, 100_000
RATES = 0.001, 0.01, 0.05, 0.2, None  # None is unrelated
QUERY_SHARES = 1, 0.5, 0.05
CLIFF = 1.5
_LEAST_SECONDS = 0.004  # of one timing


class _TooSlow(Exception):
    """Stops a method once it has lost."""


def _pairs(length: int, rate: float | None, share: float) -> list[tuple[str, str]]:
    """Short pairs come in numbers, so that the processor cannot learn their branches."""
    rng, pairs = random.Random(1), []
    for _ in range(max(1, 6000 // length)):
        target, size = random_bases(rng, length), round(length * share)
        start = rng.randint(0, length - size)
        piece = target[start : start + size]
        pairs.append((random_bases(rng, size) if rate is None else edit(rng, piece, rate), target))
    return pairs


def _time(call: Callable[..., object], pairs: list[tuple[str, str]], limit: float) -> float:
    start, rounds = time.thread_time(), 0

    def watch(_: float) -> None:
        if time.thread_time() - start > limit + _LEAST_SECONDS:
            raise _TooSlow

    try:
        while (seconds := time.thread_time() - start) < _LEAST_SECONDS:
            for query, target in pairs:
                call(query, target, watch)
            rounds += 1
    except _TooSlow:
        return math.inf
    return seconds / rounds


def time_methods(
    options: dict[str, Any], task: str, pairs: list[tuple[str, str]]
) -> dict[str, float]:
    """The seconds for a pair by each method, the library's own choice first."""
    calls = {}
    for method in _native.METHODS:
        if method == "bits" and options.get("gap") != 1:
            continue
        engine: Any = solver_of(pa.Aligner(**options)).engine
        engine = getattr(engine, "compiled", engine)
        engine.prefer(method)
        calls[method] = getattr(engine, task)
    times = dict.fromkeys(calls, math.inf)
    for _ in range(5):
        for method, call in calls.items():
            times[method] = min(times[method], _time(call, pairs, min(times.values())))
        if times["cheapest"] > 0.1:
            break
    return {method: seconds / len(pairs) for method, seconds in times.items()}


def _sweep(name: str, aligners: dict[str, dict[str, Any]], lengths: tuple[int, ...]) -> None:
    print(f"\n{name}: where the library's choice takes over {CLIFF} times as long as another")
    ratios = []
    for length, rate, share in itertools.product(lengths, RATES, QUERY_SHARES):
        pairs = _pairs(length, rate, share)
        for mode, task in itertools.product(aligners, ("score", "align")):
            times = time_methods(aligners[mode], task, pairs)
            if times["cheapest"] > CLIFF * min(times.values()):  # which may be a busy moment
                again = time_methods(aligners[mode], task, pairs)
                times = {method: min(times[method], again[method]) for method in times}
            best = min(times, key=times.__getitem__)
            ratios.append(times["cheapest"] / times[best])
            if ratios[-1] > CLIFF:
                edits = "unrelated" if rate is None else f"{rate:.1%}"
                point = f"{mode} {task}, {len(pairs[0][0])} x {length}, {edits}"
                figures = f"{duration(times['cheapest'])}, by {best} {duration(times[best])}"
                print(f"  {point:56}{ratios[-1]:6.2f}x: {figures}", flush=True)
    flagged = sum(ratio > CLIFF for ratio in ratios)
    print(f"  {flagged} of {len(ratios)} points are flagged; the worst ratio is {max(ratios):.2f}")


def cliffs(_: Data) -> None:
    _sweep("cliffs", MODES, LENGTHS)


def cliffs_scoring(_: Data) -> None:
    _sweep("cliffs-scoring", SCORINGS, (300, 1400, 10_000))


WORKLOADS = {"cliffs": cliffs, "cliffs-scoring": cliffs_scoring}

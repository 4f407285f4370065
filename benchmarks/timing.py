"""Timing contenders in turn, and checking that they agree."""

import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

# Does the whole workload once, and returns the scores.
Contender = Callable[[], Iterable[Any]]


def race(contenders: Mapping[str, Contender], rounds: int) -> dict[str, float]:
    """Each one's best time. A peer that disagrees with the first contender is left out."""
    times = dict.fromkeys(contenders, float("inf"))
    expected = None
    for _ in range(rounds):
        for name in list(times):
            start = time.perf_counter()
            result = contenders[name]()
            times[name] = min(times[name], time.perf_counter() - start)
            scores = list(result)
            expected = scores if expected is None else expected
            if scores != expected:
                if name.startswith("pairalign"):
                    raise AssertionError(f"{name} disagrees with {next(iter(times))}")
                print(f"  ({name} gives other scores, and is left out)")
                del times[name]
    return times


def compare(
    title: str,
    ours: Mapping[str, Contender],
    peers: Mapping[str, Contender],
    *,
    rounds: int = 5,
    calls: int = 1,
    cells: int | None = None,
) -> float:
    """Print the times, and return how many times faster our first contender is than any peer."""
    print(f"\n{title}", flush=True)
    named = {f"pairalign {name}": run for name, run in ours.items()}
    times = race({**named, **peers}, rounds)
    if len(times) == len(named):
        raise AssertionError("no peer agrees with pairalign")
    fastest = min(seconds for name, seconds in times.items() if name in peers)
    for name, seconds in times.items():
        speed = f"{cells / seconds / 1e9:8.1f} GCUPS" if cells else ""
        ratio = f"{fastest / seconds:8.2f}x" if name in named else ""
        print(f"  {name:44}{duration(seconds / calls):>12}{speed}{ratio}", flush=True)
    return fastest / times[next(iter(named))]


def duration(seconds: float) -> str:
    unit, size = next(pair for pair in (("s", 1), ("ms", 1e-3), ("us", 0)) if seconds >= pair[1])
    return f"{seconds / (size or 1e-6):.3g} {unit}"

"""Flags where one way of asking for the same scores takes much longer than another."""

import itertools
import random
import warnings
from typing import Any

import pairalign as pa
from benchmarks.cliffs import CLIFF
from benchmarks.data import DNA, Data, edit, random_bases
from benchmarks.edits import UNIT
from benchmarks.timing import Contender, duration, race

_FIXED_SECONDS = 0.01  # A call may take this much longer, for its set-up.
_SCORINGS: dict[str, dict[str, Any]] = {
    "local": {"mode": "local", **DNA},
    "unit-cost infix": {"mode": "infix", **UNIT},
}


def _ways(options: dict[str, Any], queries: list[str], target: str) -> dict[str, Contender]:
    aligner, used = pa.Aligner(**options), pa.Database([target])
    long_query = random_bases(random.Random(2), 5000)
    aligner.scan(long_query, used)
    kept = {"top": 1, "strand": "plus", "max_evalue": None, "composition": False}

    def by_length() -> list[float]:
        scores = {}
        for _, group in itertools.groupby(sorted(queries, key=len), lambda q: len(q).bit_length()):
            own = list(group)
            scores |= dict(zip(own, aligner.all_vs_all(own, [target])[:, 0], strict=True))
        return [scores[query] for query in queries]

    return {
        "pairalign score": lambda: [aligner.score(query, target) for query in queries],
        "pairalign scan of a used Database": lambda: [aligner.scan(q, used)[0] for q in queries],
        "pairalign all_vs_all": lambda: aligner.all_vs_all(queries, [target])[:, 0],
        "pairalign all_vs_all by length": by_length,
        "pairalign search": lambda: pa.search(queries, [target], **kept, **options).to_dict()[
            "score"
        ],
    }


def cliffs_entry(_: Data) -> None:
    print(f"\ncliffs-entry: where a call takes over {CLIFF} times as long as a loop over `score`")
    rng, flagged, points = random.Random(1), 0, 0
    target = random_bases(rng, 1_000_000)
    batches = {
        "50": [50] * 20,
        "1,000": [1000] * 5,
        "10,000": [10_000],
        "mixed": [50] * 20 + [5000],
    }
    for (scoring, options), (batch, lengths), rate in itertools.product(
        _SCORINGS.items(), batches.items(), (0.01, 0.2)
    ):
        starts = [rng.randrange(len(target) - length) for length in lengths]
        queries = [
            edit(rng, target[at : at + n], rate) for at, n in zip(starts, lengths, strict=True)
        ]
        with warnings.catch_warnings(action="ignore"):
            times = race(_ways(options, queries, target), 3)
        loop, grouped = times.pop("pairalign score"), times.pop("pairalign all_vs_all by length")
        for name, seconds in times.items():
            # A batch must also do as well as its queries do in groups of one length.
            best = min(loop, grouped) if name.endswith("all_vs_all") else loop
            points += 1
            if seconds > CLIFF * best + _FIXED_SECONDS:
                flagged += 1
                point = f"{name.removeprefix('pairalign ')}, {scoring}, {batch} at {rate:.0%}"
                print(f"  {point:62}{duration(seconds)}, against {duration(best)}", flush=True)
    print(f"  {flagged} of {points} points are flagged")


WORKLOADS = {"cliffs-entry": cliffs_entry}

"""A mutation test of the bounds that let the core skip work.

It tightens each bound by one, in a copy of the core, and expects the C driver to fail. If the
driver still passes, its cases never reach that bound, and would miss an off-by-one error there.

Run from the repository's root: python tests/c/tighten.py [NAME ...]

Two bounds are left out. Tightening `last_before_gap` changes nothing, because the window's margin
keeps the cell that it would give up. Random cases seldom reach the limit of the band in
`pa_edits_in_one_word`, so test_edit_bits.py has a case for it.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROUNDS, LONGEST = "100000", "100"

DRIVERS = {
    "batch/identity_filter.c": "identity_filter_driver",
    "batch/close_pairs.c": "close_pairs_driver",
    "pair/few_edits.c": "close_pairs_driver",
}

# For each bound: its file in csrc/, text that occurs there exactly once, and the tightened text.
BOUNDS = {
    "a piece's latest place": (
        "batch/close_pairs.c",
        "size + piece, m",
        "size + piece - !!piece, m",
    ),
    "a piece's earliest place": (
        "batch/close_pairs.c",
        "size - piece, 0",
        "size - piece + !!piece, 0",
    ),
    "the shortest close target": ("batch/close_pairs.c", "(m - edits, 0)", "(m - edits + 1, 0)"),
    "the longest close target": ("batch/close_pairs.c", "(m + edits)", "(m + edits - 1)"),
    "the diagonals within a limit": (
        "pair/few_edits.c",
        "corner + (most - edits)",
        "corner + (most - edits) - (most > edits)",
    ),
    "the reach of a short gap": (
        "pair/wavefront.c",
        "(cost - wavefront->opening[piece])",
        "(cost - piece - wavefront->opening[piece])",
    ),
    "the upper bound on the rest of a path": (
        "pair/difference.c",
        "state->lower_bound + pa_gap_bias(pair, front->diagonal);",
        "state->lower_bound + pa_gap_bias(pair, front->diagonal) + 1;",
    ),
    "the last start": ("pair/upper_bound.c", "/ suffix->highest + 1);", "/ suffix->highest + 2);"),
    "the last start, letter by letter": (
        "pair/upper_bound.c",
        "at + 1) >= score",
        "at + 1) > score",
    ),
    "the next search for an end": ("pair/difference.c", "diagonal + 1 + 2 *", "diagonal + 2 + 2 *"),
    "the highest cost of a wavefront": (
        "pair/wavefront.c",
        "max_cost = (int32_t)cost;",
        "max_cost = (int32_t)cost - !!cost;",
    ),
    "the diagonals of a wave": ("pair/wavefront.c", "corner - before)", "corner - before + 1)"),
    "the loss per broken seed": (
        "pair/seed_costs.c",
        "loss_per_seed, loss)",
        "loss_per_seed, loss + 1)",
    ),
    "the loss per clipped letter": (
        "pair/seed_costs.c",
        "loss_per_letter, costs",
        "loss_per_letter + 1, costs",
    ),
    "the most broken seeds": ("pair/seed_costs.c", "+ 1) <= loss", "+ 1) < loss"),
    "the most gap letters": ("pair/seed_costs.c", "gap_extend.whole + 1;", "gap_extend.whole;"),
    "a window's start": (
        "pair/pigeonhole.c",
        "high->diagonal - max_shift,",
        "high->diagonal - max_shift + 1,",
    ),
    "a window's end": (
        "pair/pigeonhole.c",
        "max_shift + owner->length;",
        "max_shift + owner->length - 1;",
    ),
    "the highest score that a pigeonhole search may miss": (
        "batch/pigeonhole_search.c",
        "(cutoff - 1) * unit",
        "(cutoff - 2) * unit",
    ),
    "the most edits at an identity": (
        "batch/identity_filter.c",
        "return edits + (",
        "return edits - !!edits + (",
    ),
    "the seeds inside a span": ("batch/identity_filter.c", "seed_length + 2)", "seed_length + 3)"),
    "the seeds that match exactly": ("batch/identity_filter.c", "- 1e-6) : 0", "- 1e-6) + 1 : 0"),
    "the width of a bin": (
        "batch/identity_filter.c",
        "PA_MAX(diagonal_spread,",
        "PA_MAX(diagonal_spread - 1,",
    ),
    "the hits in the fuller bin": (
        "batch/identity_filter.c",
        "(needed + 1) / 2",
        "(needed + 3) / 2",
    ),
    "the start of a gene's window": (
        "batch/identity_filter.c",
        "drift - length;",
        "drift - length + 1;",
    ),
    "the end of a gene's window": ("batch/identity_filter.c", "- 1 + drift;", "- 2 + drift;"),
    "the furthest end of an extension": ("pair/align.c", "reach = pairs +", "reach = pairs - 1 +"),
    "the band of a score": (
        "pair/upper_bound.c",
        "PA_MAX(furthest, PA_MAX(n",
        "PA_MAX(furthest - 1, PA_MAX(n",
    ),
    "the lower bound of a lane": ("batch/pair_groups.c", "lower_bound - 1;", "lower_bound;"),
    "an end that was not kept": ("batch/pair_groups.c", "whole <= unkept)", "whole < unkept)"),
    "the band of a distance": ("pair/edits.c", "PA_MAX(highest, 0)}", "PA_MAX(highest - 1, 0)}"),
    "a mismatch against two gaps": (
        "pair/one_edit.c",
        "<= 2 * scheme->gap_open.whole",
        "<= 2 * scheme->gap_open.whole + 1",
    ),
    "the upper bound on a local score": (
        "kernels/bound_lanes.h",
        "opening + extend;",
        "opening + extend - 1;",
    ),
}


def driver_fails(folder, file):
    driver = DRIVERS.get(file, "driver")
    build = ["make", "-s", "-j2", "-f", "tests/c/Makefile", f"build/c/release/{driver}"]
    subprocess.run(build, cwd=folder, check=True)
    command = [folder / build[-1], ROUNDS, "1", LONGEST]
    return subprocess.run(command, capture_output=True).returncode != 0


def main():
    unnoticed = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for part in "csrc", "tests/c":
            shutil.copytree(part, folder / part)
        names = sys.argv[1:] or BOUNDS
        for file in {BOUNDS[name][0] for name in names}:
            assert not driver_fails(folder, file)
        for name in names:
            file, old, new = BOUNDS[name]
            path = folder / "csrc" / file
            text = path.read_text()
            assert text.count(old) == 1, name
            path.write_text(text.replace(old, new))
            is_noticed = driver_fails(folder, file)
            path.write_text(text)
            unnoticed += not is_noticed
            print(f"{name}: {'noticed' if is_noticed else 'NOT NOTICED'}", flush=True)
    sys.exit(unnoticed)


if __name__ == "__main__":
    main()

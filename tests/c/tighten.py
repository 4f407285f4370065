"""Tightens each proof's bound by one, in a copy of the core, and expects the driver to fail.

Run from the repository's root: python tests/c/tighten.py

`last_before_gap` is not listed: the window's margin keeps the cell that it would give up.
Nor is the band of one word, which random cases seldom make tight; test_edit_bits.py has a case.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROUNDS, LONGEST = "100000", "100"

# The file in csrc/, its text, and that text with the bound tightened.
BOUNDS = {
    "what the rest of a path can add": (
        "pair/difference.c",
        "state->known + pa_drift(pair, front->diagonal);",
        "state->known + pa_drift(pair, front->diagonal) + 1;",
    ),
    "the last start": ("pair/promise.c", "/ rest->highest + 1);", "/ rest->highest + 2);"),
    "the last start, letter by letter": ("pair/promise.c", "at + 1) >= score", "at + 1) > score"),
    "the next look for an end": ("pair/difference.c", "diagonal + 1 + 2 *", "diagonal + 2 + 2 *"),
    "the most cost of a wavefront": (
        "pair/wavefront.c",
        "(int32_t)cost;",
        "(int32_t)cost - !!cost;",
    ),
    "the diagonals of a wave": ("pair/wavefront.c", "corner - before)", "corner - before + 1)"),
    "the loss for a spoiled piece": (
        "pair/spoiling.c",
        "each_piece, least)",
        "each_piece, least + 1)",
    ),
    "the loss for a clipped letter": (
        "pair/spoiling.c",
        "each_letter, costs",
        "each_letter + 1, costs",
    ),
    "the most spoiled pieces": ("pair/spoiling.c", "+ 1) <= loss", "+ 1) < loss"),
    "the most gap letters": ("pair/spoiling.c", "gap_extend.whole + 1;", "gap_extend.whole;"),
    "a window's start": ("pair/pieces.c", "high->diagonal - drift,", "high->diagonal - drift + 1,"),
    "a window's end": ("pair/pieces.c", "drift + whole->length;", "drift + whole->length - 1;"),
    "what a search may miss": ("batch/places.c", "(least - 1) * unit", "(least - 2) * unit"),
    "the furthest end of an extension": ("pair/align.c", "reach = pairs +", "reach = pairs - 1 +"),
    "the band of a score": ("pair/promise.c", "PA_MAX(most, PA_MAX(n", "PA_MAX(most - 1, PA_MAX(n"),
    "what a lane must reach": ("batch/pair_groups.c", "known_score - 1;", "known_score;"),
    "an end that was not kept": ("batch/pair_groups.c", "whole <= unkept)", "whole < unkept)"),
    "the band of a distance": ("pair/edits.c", "PA_MAX(highest, 0)}", "PA_MAX(highest - 1, 0)}"),
    "a mismatch against two gaps": (
        "pair/one_edit.c",
        "<= 2 * scheme->gap_open.whole",
        "<= 2 * scheme->gap_open.whole + 1",
    ),
    "the bound of a local score": (
        "kernels/bound_lanes.h",
        "opening + extend;",
        "opening + extend - 1;",
    ),
}


def driver_fails(folder):
    build = ["make", "-s", "-j2", "-f", "tests/c/Makefile", "build/c/release/driver"]
    subprocess.run(build, cwd=folder, check=True)
    command = [folder / "build/c/release/driver", ROUNDS, "1", LONGEST]
    return subprocess.run(command, capture_output=True).returncode != 0


def main():
    unnoticed = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for part in "csrc", "tests/c":
            shutil.copytree(part, folder / part)
        assert not driver_fails(folder)
        for name in sys.argv[1:] or BOUNDS:
            file, old, new = BOUNDS[name]
            path = folder / "csrc" / file
            text = path.read_text()
            assert text.count(old) == 1, name
            path.write_text(text.replace(old, new))
            is_noticed = driver_fails(folder)
            path.write_text(text)
            unnoticed += not is_noticed
            print(f"{name}: {'noticed' if is_noticed else 'NOT NOTICED'}", flush=True)
    sys.exit(unnoticed)


if __name__ == "__main__":
    main()

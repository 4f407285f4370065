"""Runs the workloads and prints each contender's time and our ratio to the fastest peer."""

import argparse
import importlib
import platform
from pathlib import Path

import pairalign as pa
from benchmarks.data import Data

_MODULES = (
    "pairs batches searches screens proteomes long_pairs strains related edits cutoffs"
    " cliffs entry_points commands throughput dropins beyond exploring calibration"
)
WORKLOADS = {
    name: workload
    for module in _MODULES.split()
    for name, workload in importlib.import_module(f"benchmarks.{module}").WORKLOADS.items()
}
GROUPS = {"calibration": [name for name in WORKLOADS if name.startswith("calibration-")]}


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().split("\n\n")[0].splitlines() if info.exists() else []
    fields = dict(tuple(map(str.strip, line.split(":", 1))) for line in lines)
    if "model name" not in fields:
        return platform.processor() or platform.machine()
    return f"{fields['model name']} (family {fields['cpu family']}, model {fields['model']})"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    known = ", ".join([*WORKLOADS, *GROUPS])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {known}")
    parser.add_argument("--database", type=Path, help="your own proteins to search")
    parser.add_argument("--queries", type=Path, help="your own protein queries")
    parser.add_argument("--genomes", type=Path, nargs=2, help="your own pair for mito")
    parser.add_argument("--reference", type=Path, help="your own genome to draw reads from")
    parser.add_argument("--scop", type=Path, help="SCOP40 as FASTA, for calibration-scop")
    arguments = parser.parse_args()
    names = [part for name in arguments.names for part in GROUPS.get(name, [name])]
    for name in names:
        if name not in WORKLOADS:
            parser.error(f"unknown workload {name!r}")
    files = arguments.database, arguments.queries, arguments.genomes, arguments.reference
    data = Data(*files, arguments.scop)
    print(f"{processor()}, back end {pa.Aligner().backend}, Python {platform.python_version()}")
    for name in names or WORKLOADS:
        WORKLOADS[name](data)


main()

"""Screening a Klebsiella assembly for known genes, beside blastn."""

import lzma
import shutil
import tempfile
from pathlib import Path

from benchmarks.data import Data, debian_file
from benchmarks.processes import PAIRALIGN, Run, best_runs, have, index_for_blast

_COLUMNS = "qseqid sseqid qstart qend sstart send nident length qlen slen score"
_OURS = "--format", "blast6", "--columns", _COLUMNS, "--threads", "1", "--quiet"

# A contig, the first and last position on it, and the gene.
Locus = tuple[str, int, int, str]


def _files(folder: Path, genes: str) -> tuple[Path, Path]:
    """The assembly and the genes, each indexed for blastn. That is not timed."""
    assembly = folder / "assembly.fa"
    packed = debian_file("kleborate-examples", "Klebs_HS11286.fna.xz")
    assembly.write_bytes(lzma.decompress(packed.read_bytes()))
    paths = assembly, Path(shutil.copy(debian_file("kleborate", genes), folder / "genes.fa"))
    for path in paths:
        index_for_blast(path, "nucl")
    return paths


def _passing(table: str, genes_are_queries: bool, identity: float, coverage: float) -> list[Locus]:
    """The rows within the limits, best first."""
    rows = []
    for line in table.splitlines():
        query, target, *numbers = line.split("\t")
        *places, matches, length, query_length, target_length, score = map(int, numbers)
        sides = (query, *sorted(places[:2])), (target, *sorted(places[2:]))
        (gene, first, last), contig = sides if genes_are_queries else sides[::-1]
        gene_length = query_length if genes_are_queries else target_length
        if matches / length >= identity and (int(last) - int(first) + 1) / gene_length >= coverage:
            rows.append((-score, (str(contig[0]), int(contig[1]), int(contig[2]), str(gene))))
    return [locus for _, locus in sorted(rows)]


def _overlap(one: Locus, other: Locus) -> bool:
    shared = min(one[2], other[2]) - max(one[1], other[1]) + 1
    return one[0] == other[0] and 2 * shared > one[2] - one[1] + 1


def _print(runs: dict[str, Run], identity: float, coverage: float, best_only: bool) -> None:
    fastest = min(result.seconds for name, result in runs.items() if name.startswith("blastn"))
    ours = None
    for name, result in runs.items():
        found = _passing(result.output, "genes as" in name, identity, coverage)
        if best_only:
            loci: list[Locus] = []
            loci.extend(row for row in found if not any(_overlap(row, kept) for kept in loci))
            found = loci
        places = {row[:3] if best_only else row for row in found}
        ours = places if ours is None else ours
        if name.startswith("pairalign") and places != ours:
            raise AssertionError(f"{name} gives other hits")
        figures = (
            f"{result.seconds:6.2f} s{fastest / result.seconds:7.2f}x{result.megabytes:6.0f} MB"
        )
        print(f"  {name:34}{figures}  {len(places)} found, {len(places & ours)} as ours")


def _race(
    genes_file: str,
    identity: int,
    coverage: int,
    best: bool,
    peer: list[object],
    method: str = "exact",
) -> None:
    if not have("blastn", "ncbi-blast+"):
        return
    with tempfile.TemporaryDirectory() as scratch:
        assembly, genes = _files(Path(scratch), genes_file)
        ours = [
            *PAIRALIGN,
            "search",
            *_OURS,
            "--top",
            0,
            "--min-identity",
            identity,
            "--method",
            method,
        ]
        blastn = ["blastn", *peer, "-perc_identity", identity, "-outfmt", f"6 {_COLUMNS}"]
        blastn += ["-max_target_seqs", 100_000, "-evalue", "1e-10"]
        commands = {
            "pairalign, genes as queries": [
                *ours,
                genes,
                assembly,
                "--min-query-coverage",
                coverage,
            ]
            + ["--best-per-region", "target"] * best,
            "pairalign, assembly as query": [
                *ours,
                assembly,
                genes,
                "--min-target-coverage",
                coverage,
            ]
            + ["--best-per-region", "query"] * best,
            "blastn, genes as queries": [*blastn, "-query", genes, "-db", assembly],
            "blastn, assembly as query": [*blastn, "-query", assembly, "-db", genes],
        }
        _print(best_runs(commands, Path(scratch), 3), identity / 100, coverage / 100, best)


def screen(_: Data) -> None:
    print("\nscreen: CARD in an assembly at 90% identity and 80% coverage, whole process")
    _race("CARD_v3.1.13.fasta", 90, 80, True, ["-task", "blastn"])


def mlst(_: Data) -> None:
    print("\nmlst: 3,017 alleles in an assembly at 95% identity and 95% coverage, whole process")
    _race("Klebsiella_pneumoniae.fasta", 95, 95, False, ["-ungapped", "-word_size", 32])


def screen_fast(_: Data) -> None:
    print("\nscreen-fast: the same by the fast method, at 80% and 80%, whole process")
    _race("CARD_v3.1.13.fasta", 80, 80, True, ["-task", "blastn"], "fast")


WORKLOADS = {"screen": screen, "screen-fast": screen_fast, "mlst": mlst}

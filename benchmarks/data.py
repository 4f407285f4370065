"""Real sequences from Debian's packages, and seeded edits of them."""

import functools
import os
import random
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pairalign as pa
from pairalign.model.options import Options

CACHE = Path(__file__).parent / "data"
PROTEIN: Options = {"matrix": "BLOSUM62", "gap_open": 12, "gap_extend": 1}
DNA: Options = {"match": 2, "mismatch": -4, "gap_open": 6, "gap_extend": 2}

_AMINO_ACIDS = set("ARNDCQEGHILKMFPSTWYVBZX")


def debian_file(package: str, name: str) -> Path:
    """A file of a Debian package, which is downloaded and unpacked but not installed."""
    folder = CACHE / package
    if not folder.exists():
        CACHE.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            os.chmod(scratch, 0o777)  # apt downloads as a user of its own
            subprocess.run(["apt-get", "-qq", "download", package], cwd=scratch, check=True)
            unpacked = Path(scratch, "unpacked")
            subprocess.run(["dpkg", "-x", next(Path(scratch).glob("*.deb")), unpacked], check=True)
            unpacked.rename(folder)
    return next(folder.rglob(name))


def predicted_proteins(name: str) -> list[str]:
    """The proteins that prodigal finds in a genome of the ragout or the kleborate examples."""
    path = CACHE / f"{name}.faa"
    if not path.exists():
        package = "kleborate-examples" if name.startswith("Klebs") else "ragout-examples"
        genome = "".join(
            f">{each.id}\n{each.sequence}\n" for each in pa.read(debian_file(package, name))
        )
        command = ["prodigal", "-q", "-a", f"{path}.part", "-o", os.devnull]
        subprocess.run(command, input=genome, text=True, check=True)
        os.rename(f"{path}.part", path)
    return sequences(path)


def sequences(path: Path) -> list[str]:
    return [record.sequence.upper() for record in pa.read(path)]


def random_bases(rng: random.Random, length: int) -> str:
    return "".join(rng.choices("ACGT", k=length))


def edit(rng: random.Random, sequence: str, rate: float) -> str:
    """Substitutions, insertions and deletions of one base, in equal parts."""
    pieces = list(sequence)
    for at in rng.sample(range(len(pieces)), round(rate * len(pieces))):
        base = pieces[at]
        other = rng.choice([letter for letter in "ACGT" if letter != base])
        pieces[at] = rng.choice([other, base + rng.choice("ACGT"), ""])
    return "".join(pieces)


@dataclass
class Data:
    """The user's files, or else Debian's."""

    own_database: Path | None
    own_queries: Path | None
    own_genomes: list[Path] | None
    own_reference: Path | None
    scop: Path | None = None

    @property
    def database_file(self) -> Path:
        return self.own_database or debian_file("mmseqs2-examples", "DB.fasta.gz")

    @functools.cached_property
    def proteins(self) -> list[str]:
        return [_standard(protein) for protein in sequences(self.database_file)]

    @functools.cached_property
    def queries(self) -> list[str]:
        path = self.own_queries or debian_file("mmseqs2-examples", "QUERY.fasta.gz")
        return [_standard(protein) for protein in sequences(path)]

    @functools.cached_property
    def genomes(self) -> list[str]:
        names = "MT-human.fa.gz", "MT-orang.fa.gz"
        paths = self.own_genomes or [debian_file("minimap2", name) for name in names]
        return [sequences(path)[0] for path in paths]

    @functools.cached_property
    def reference(self) -> str:
        path = self.own_reference or debian_file("bowtie2-examples", "lambda_virus.fa.gz")
        return sequences(path)[0]

    def protein_pairs(self, count: int) -> list[tuple[str, str]]:
        """Random pairs of proteins of 250 to 450 letters."""
        rng = random.Random(1)
        pool = [protein for protein in self.proteins if 250 <= len(protein) <= 450]
        return [(rng.choice(pool), rng.choice(pool)) for _ in range(count)]

    def short_pairs(self, count: int) -> list[tuple[str, str]]:
        """Random pairs of 20 bases from the reference."""
        rng = random.Random(1)
        starts = [rng.randrange(len(self.reference) - 20) for _ in range(2 * count)]
        pieces = [self.reference[start : start + 20] for start in starts]
        return list(zip(pieces[:count], pieces[count:], strict=True))


def _standard(protein: str) -> str:
    """The peers differ on U, O and J, so everyone gets X."""
    return "".join(letter if letter in _AMINO_ACIDS else "X" for letter in protein)

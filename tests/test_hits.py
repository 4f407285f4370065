"""What a hit says of its two sequences: their descriptions, and how much of each is aligned."""

import gc
import json
import pickle
import random
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from support import random_sequence, reverse_complement

import pairalign as pa
from pairalign.homology import chunks
from pairalign.homology.distributed import shards

DESCRIPTIONS = {"a": "a kinase,  putative", "b": "", "c": "β-globin\t(human)", "d": "last"}


@pytest.fixture
def genes(tmp_path):
    rng, path = random.Random(1), tmp_path / "genes.fasta"
    records = (
        f">{name} {text} \n{random_sequence(rng, 90)}\n" for name, text in DESCRIPTIONS.items()
    )
    path.write_text("".join(records), "utf-8")
    return path


def seq_records(path):
    with path.open(encoding="utf-8") as file:
        return list(SeqIO.parse(file, "fasta"))


SOURCES = {
    "path": lambda path: path,
    "records": lambda path: list(pa.read(path)),
    "biopython": seq_records,
    "biopython dict": lambda path: SeqIO.to_dict(seq_records(path)),
    "from_file": pa.Database.from_file,
    "database of records": lambda path: pa.Database(pa.read(path)),
    "database of a database": lambda path: pa.Database(pa.Database.from_file(path), ids=[*"abcd"]),
    "pickled file": lambda path: pickle.loads(pickle.dumps(pa.Database.from_file(path))),
    "pickled records": lambda path: pickle.loads(pickle.dumps(pa.Database(seq_records(path)))),
}


def assert_described(hits):
    found = [(hit.query_id, hit.query_description, hit.target_description) for hit in hits]
    assert found == [(name, text, text) for name, text in DESCRIPTIONS.items()]


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_descriptions_come_from_every_source(genes, source):
    assert_described(pa.search(source(genes), source(genes), top=1))
    hits = list(pa.align_records(source(genes), source(genes), paired=True))
    assert_described(hits)
    assert_described(pickle.loads(pickle.dumps(hits)))


@pytest.mark.parametrize("source", ["path", "from_file", "records"])
def test_descriptions_survive_chunks_and_shards(genes, source, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 200)
    monkeypatch.setattr(shards, "SHARD_BYTES", (150, 150))
    database = SOURCES[source](genes)
    assert_described(pa.search(genes, database, top=1))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert_described(pa.search(genes, database, top=1, executor=pool))


@pytest.mark.parametrize(
    "text",
    [
        b">a\tafter a tab\nAC\n>  b   spaced  \nAC\n>c caf\xe9\nAC\n>d caf\xc3\xa9\nAC\n>e\nAC\n",
        b">a one\r\nAC\r\n>b two\x1cthree\x01four\r\nAC\r\n",
        b"@a lane 1\nAC\n+\nII\n@b\nA\nC\n+\nII\n",
        b"ACGT\n",
        b"",
    ],
)
def test_a_database_has_the_descriptions_that_read_gives(tmp_path, text):
    path = tmp_path / "some"
    path.write_bytes(text)
    assert pa.Database.from_file(path).descriptions == tuple(r.description for r in pa.read(path))


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 100_000)
    gene = random_sequence(random.Random(3), 2000)

    def peak(records):
        path = tmp_path / "genes.fasta"
        path.write_text("".join(f">{k} {'word ' * 400}\n{gene}\n" for k in range(records)))
        gc.disable()  # a chunk must be freed at once, as large buffers do not start a collection
        tracemalloc.start()
        try:
            assert len(list(pa.search(gene[:50], path, top=1, per_target=1))) == 1
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
            gc.enable()

    small = peak(1500)
    assert peak(6000) < 1.5 * small


def test_what_has_no_description_gets_an_empty_one():
    records = [
        SeqRecord(Seq("ACGT"), "a"),
        SeqRecord(Seq("ACGT"), "b", description="bb gene"),
        "AC",
    ]
    assert pa.Database(records).descriptions == ("", "bb gene", "")
    assert pa.Database(["AC", "GT"]).descriptions == ("", "")
    hit = next(pa.align_records("ACGT", {"t": "ACGT"}))
    assert hit.query_description == hit.target_description == ""


@pytest.mark.parametrize("command", ["align", "search", "optima", "local-hits", "profile"])
def test_every_command_describes_its_hits(run, command):
    Path("q").write_text(">q the query\nGATTACAGGCATCGATCC\n")
    Path("t").write_text(">t the target\nGATTACAGGCATCGATCC\n")
    fields = json.loads(run(command, "q", "t", "--format", "jsonl").out.splitlines()[0])
    assert fields["target_description"] == "the target"
    assert fields["query_description"] == ("" if command == "profile" else "the query")


def test_a_released_hit_has_empty_descriptions():
    path = Path(__file__).parent / "released/fda3261/pickles/hit-protein.pickle"
    hit = pickle.loads(path.read_bytes())
    assert (hit.query_description, hit.target_description, hit.query_coverage) == ("", "", 1)


def test_coverage():
    def coverage(hits):
        hit = next(hits)
        return hit.query_coverage, hit.target_coverage

    target = random_sequence(random.Random(2), 200)
    read = reverse_complement(target[20:80]) + "N" * 20
    assert coverage(pa.search(read, [target])) == (0.75, 0.3)
    assert coverage(pa.align_records("AAAA", "CCCC")) == (0, 0)
    assert coverage(pa.align_records([""], [""], mode="global")) == (0, 0)
    assert coverage(pa.search(target[150:] + target[:50], [target], circular=True)) == (1, 0.5)
    assert coverage(pa.search(target + target[:50], [target], circular=True)) == (1, 1)
    gene = "N" + "ATGAAAACCGCGTATATTGCGAAACAGCGCCAGATTAGCTTTGTGAAAAGCCATTTTAGC" + "N" * 19
    protein = "MKTAYIAKQRQISFVKSHFS"
    for bases in gene, reverse_complement(gene):
        assert coverage(pa.search(bases, [protein], translate="query", molecule="protein")) == (
            0.75,
            1,
        )
        assert coverage(pa.search(protein, [bases], translate="database", molecule="protein")) == (
            1,
            0.75,
        )

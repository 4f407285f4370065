"""Seeded random files: valid ones read back exactly, and damaged ones fail cleanly."""

import random
from itertools import pairwise

import pytest

from pairalign.io import FormatError, Record, byte_stream, read, read_blocks

pytestmark = pytest.mark.filterwarnings("ignore::pairalign.io.InputWarning")

ROUNDS = 250
DAMAGE = [bytes([code]) for code in b"\n\n\r>@+;*-. \t1A#\0\x1b\xa0\xff"] + [b"", b"\xef\xbb\xbf"]


def random_file(rng):
    fastq = rng.random() < 0.5
    width = rng.choice([4, 200, 200])
    records, lines = [], []
    for number in range(rng.randint(1, 6)):
        length = rng.choice([0, 1, 4, 9, 30, 120])
        sequence = "".join(rng.choices("ACGTNacgtMKW", k=length))
        quality = "".join(rng.choices("@+>;!I~5", k=length)) if fastq else None
        description = rng.choice(["", "a > b", "naïve @ 5\t+"])
        records.append(Record(f"s{number}", description, sequence, quality))
        lines.append(f"{'@' if fastq else '>'}s{number} {description}".rstrip())
        lines += [sequence[start : start + width] for start in range(0, length, width)]
        if fastq:
            lines += ["+", *(quality[start : start + width] for start in range(0, length, width))]
        lines += rng.choice([[], [], [], [""], ["; note"]])
    ending = rng.choice(["\n", "\r\n", "\r"])
    return records, ending.join(lines) + rng.choice(["", ending])


def outcome(path):
    try:
        return list(read(path))
    except FormatError as error:
        assert str(error).startswith(f"{path}, line ")
        assert str(error).isprintable()
        return None


def test_valid_files_read_back(tmp_path, monkeypatch):
    rng = random.Random(1)
    path = tmp_path / "valid"
    for _ in range(ROUNDS):
        records, text = random_file(rng)
        path.write_bytes(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
        monkeypatch.setattr(byte_stream, "CHUNK_BYTES", rng.choice([7, 50, 4096]))
        assert list(read(path)) == records
        assert [
            (
                block.ids[i],
                block.letters[start:end].decode(),
                block.qualities and block.qualities[i],
            )
            for block in read_blocks(path, rng.randint(1, 200))
            for i, (start, end) in enumerate(pairwise(block.offsets))
        ] == [(record.id, record.sequence, record.quality) for record in records]


def test_damaged_files_read_alike_however_they_arrive(tmp_path, monkeypatch):
    rng = random.Random(2)
    path = tmp_path / "damaged"
    for _ in range(ROUNDS):
        data = bytearray(random_file(rng)[1].encode())
        for _ in range(rng.randint(1, 3)):
            position = rng.randint(0, len(data))
            data[position : position + rng.choice([0, 1, 5])] = rng.choice(DAMAGE)
        path.write_bytes(data)
        monkeypatch.setattr(byte_stream, "CHUNK_BYTES", 4096)
        records = outcome(path)
        monkeypatch.setattr(byte_stream, "CHUNK_BYTES", rng.randint(1, 60))
        assert outcome(path) == records, data
        for record in records or []:
            assert all("!" <= letter <= "~" and letter not in "-.>" for letter in record.sequence)
            assert record.quality is None or len(record.quality) == len(record.sequence)

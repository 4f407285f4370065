"""Archives, pipes, blocks and memory."""

import bz2
import gzip
import lzma
import os
import struct
import subprocess
import sys
import threading
import tracemalloc
import zlib

import numpy as np
import pytest

from pairalign.io import FormatError, InputWarning, Record, audit, byte_stream, read, read_blocks

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

pytestmark = pytest.mark.filterwarnings("error")

FIRST, SECOND = b">a\nACGTTGCA\n", b">b\nMKTAYIAK\n"
RECORDS = [Record("a", "", "ACGTTGCA", None), Record("b", "", "MKTAYIAK", None)]
PACKERS = {
    "gzip": gzip.compress,
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": lambda data: zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1}),
}
each_packer = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)


@pytest.fixture
def write(tmp_path):
    def write(content, name="sample"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return write


def bgzf_block(data):
    deflated = zlib.compress(data, wbits=-15)
    header = b"\x1f\x8b\x08\x04" + bytes(6) + struct.pack("<H2sHH", 6, b"BC", 2, len(deflated) + 25)
    return header + deflated + struct.pack("<II", zlib.crc32(data), len(data))


@each_packer
@pytest.mark.parametrize("chunk_bytes", [1, byte_stream.CHUNK_BYTES])
def test_joined_archives_are_found_by_content(write, monkeypatch, pack, chunk_bytes):
    monkeypatch.setattr(byte_stream, "CHUNK_BYTES", chunk_bytes)
    assert list(read(write(pack(FIRST) + pack(b"") + pack(SECOND), "wrong.xz"))) == RECORDS


@each_packer
def test_archive_of_a_long_bare_sequence(write, pack):
    path = write(pack((b"ACGT" * 15 + b"\n") * 8000), "phage.v2.txt.gz")
    assert list(read(path)) == [Record("phage.v2", "", "ACGT" * 120_000, None)]


@each_packer
def test_every_truncation_is_an_error(write, pack):
    first = pack(FIRST)
    whole = first + pack(SECOND)
    for size in set(range(3, len(whole))) - {len(first)}:
        with pytest.raises(FormatError, match=r"sample, line \d+: the \w+ data is (trunc|corr)"):
            list(read(write(whole[:size])))


@each_packer
def test_no_damaged_byte_changes_the_records(write, pack):
    first = pack(FIRST)
    whole = first + pack(SECOND)
    for position in range(len(first), len(whole)):
        damaged = bytearray(whole)
        damaged[position] ^= 0x10
        try:
            records = list(read(write(damaged)))
        except FormatError:
            continue
        assert records == RECORDS


@each_packer
def test_text_after_an_archive_is_an_error(write, pack):
    with pytest.raises(FormatError, match="data is"):
        list(read(write(pack(FIRST) + SECOND)))


def test_bgzip_cut_between_blocks_is_an_error(write):
    blocks = bgzf_block(FIRST) + bgzf_block(SECOND)
    assert list(read(write(blocks + bgzf_block(b"")))) == RECORDS
    with pytest.raises(FormatError, match="truncated"):
        list(read(write(blocks)))


def test_zstd_may_open_with_a_skippable_frame(write):
    skippable = struct.pack("<III", 0x184D2A50, 4, 0)
    assert list(read(write(skippable + zstd.compress(FIRST + SECOND)))) == RECORDS


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@each_packer
def test_named_pipe(tmp_path, pack):
    path = tmp_path / "pipe"
    os.mkfifo(path)
    writer = threading.Thread(target=path.write_bytes, args=[pack(FIRST + SECOND)])
    writer.start()
    assert list(read(path)) == RECORDS
    writer.join()


def test_plain_standard_input_loads_no_optional_module():
    code = (
        "import sys, pairalign.io\n"
        "print(*next(pairalign.io.read('-')), {'xopen', 'Bio'} & set(sys.modules))"
    )
    result = subprocess.run(
        [sys.executable, "-c", code], input="ACGT", capture_output=True, text=True, check=True
    )
    assert result.stdout.split() == ["stdin", "ACGT", "None", "set()"]


@pytest.mark.parametrize("reader", [read, read_blocks])
def test_unopenable_paths_fail_at_the_call(tmp_path, reader):
    with pytest.raises(FileNotFoundError):
        reader(tmp_path / "absent")
    with pytest.raises((IsADirectoryError, PermissionError)):
        reader(tmp_path)


def test_blocks_hold_whole_records(write):
    path = write(b">a\nAC\n>b\nGTT\n>c\nACGTACGT\n>d\nA\n>e\nC\n")
    blocks = list(read_blocks(path, 5))
    assert [(b.ids, b.letters, b.offsets.tolist(), b.qualities) for b in blocks] == [
        (["a", "b"], b"ACGTT", [0, 2, 5], None),
        (["c"], b"ACGTACGT", [0, 8], None),
        (["d", "e"], b"AC", [0, 1, 2], None),
    ]
    assert all(block.offsets.dtype == np.int64 for block in blocks)
    with pytest.raises(ValueError, match="residues must be at least 1"):
        read_blocks(path, 0)


def test_blocks_bound_the_record_count(write):
    path = write(b"".join(b">%d\nA\n" % number for number in range(70_000)))
    assert [len(block.ids) for block in read_blocks(path)] == [65_536, 4_464]


def test_only_the_first_ids_are_remembered(write, monkeypatch):
    monkeypatch.setattr(audit, "MAX_REMEMBERED_IDS", 2)
    path = write(b">a\nA\n>b\nA\n>c\nA\n>c\nA\n>b\nA\n>d\nA\n")
    with pytest.warns(InputWarning, match="record 5: the id 'b'"):
        assert [record.id for record in read(path)] == list("abccbd")


def residues_and_peak_memory(path):
    tracemalloc.start()
    try:
        residues = sum(len(block.letters) for block in read_blocks(path))
        return residues, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_many_records_stream_in_small_memory(write):
    path = write(b"".join(b">%d\n%s\n" % (number, b"ACGT" * 1000) for number in range(6000)))
    residues, peak = residues_and_peak_memory(path)
    assert residues == 24_000_000
    assert peak < residues / 2


def test_a_chromosome_is_held_once(write):
    path = write(b">a\nAC\n>chr\n" + (b"ACGT" * 15 + b"\n") * 400_000 + b">b\nAC\n")
    residues, peak = residues_and_peak_memory(path)
    assert residues == 24_000_004
    assert peak < 1.5 * residues

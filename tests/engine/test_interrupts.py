"""Ctrl-C stops work that would otherwise take hours, and leaves the aligner usable."""

import signal
import subprocess
import sys

import pytest

SCRIPT = """
import random, pairalign as pa
rng = random.Random(1)
table = bytes(b"ACGT"[byte % 4] for byte in range(256))
a, b = (rng.randbytes(8_000_000).translate(table) for _ in range(2))
many = [b[at : at + 50_000] for at in range(0, len(b), 2000)]
aligner = pa.Aligner({options})
try:
    print("started", flush=True)
    {call}
except KeyboardInterrupt:
    print(int(aligner.score("ACGT", "ACGT")))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
@pytest.mark.parametrize(
    ("options", "call"),
    [
        ("", "aligner.score(a, b)"),
        ("'global'", "aligner.align(a, b)"),
        ("", "pa.edit_distance(a, b)"),
        ("", "aligner.align(a, a.replace(b'ACG', b'ATG'))"),
        ("", "list(pa.search([b[at : at + 500] for at in range(9999)], [a], top=1))"),
        ("backend='scalar'", "aligner.align(a, b)"),
        ("", "aligner.scan(a[:60_000], many)"),
        ("", "aligner.scan(a, [b, b, b], threads=2)"),
        ("", "aligner.align_pairs([a, b], [b, a], threads=2)"),
        ("", "aligner.all_vs_all(many, threads=2)"),
        ("", "pa.edit_distance(a, b, max_distance=1_000_000)"),
        ("'global'", "aligner.find_pairs(many, top=1, threads=2)"),
        ("'global'", "aligner.find_pairs([a[:9000]] * 30_000, [a[:8999] + b'CC'] * 30_000, top=1)"),
        ("gap=pa.TwoPieceGap(6, 2, 25, 1)", "aligner.align(a, b)"),
        ("'global', gap_open=10, gap_extend=0.01", "aligner.align(a, b)"),
    ],
)
def test_ctrl_c(options, call):
    command = [sys.executable, "-c", SCRIPT.format(options=options, call=call)]

    def allow_interrupts():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, preexec_fn=allow_interrupts
    ) as process:
        try:
            assert process.stdout.readline() == "started\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.7)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30)[0] == "8\n"
        finally:
            process.kill()

import os
import shutil
import subprocess
import sys
from pathlib import Path

SCRIPT = """
import numpy as np, pairalign as pa, pytest
from best_target import best_target

targets = ["MKV" * k for k in range(80)] + ["GGHEAGAWGHEEGG", "W"]
letters, offsets = "".join(targets).encode(), np.cumsum([0, *map(len, targets)])
aligner = pa.Aligner(matrix="BLOSUM62", gap_extend=0.5)
expected = 80, aligner.score("PAWHEAE", targets[80])
assert best_target(aligner, b"PAWHEAE", letters, offsets) == expected
with pytest.raises(ValueError, match="unknown letter"):
    best_target(aligner, b"1", letters, offsets)
with pytest.raises(TypeError, match="C back end"):
    best_target(pa.Aligner(backend="python"), b"A", letters, offsets)
"""


def test_another_extension_scans_without_the_gil(tmp_path):
    shutil.copytree(
        Path(__file__).parent.parent / "examples" / "extension", tmp_path, dirs_exist_ok=True
    )
    environment = {**os.environ, "CFLAGS": "-O0"}
    for arguments in (["setup.py", "build_ext", "--inplace"], ["-c", SCRIPT]):
        subprocess.run([sys.executable, *arguments], cwd=tmp_path, env=environment, check=True)

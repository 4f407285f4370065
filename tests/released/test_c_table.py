import importlib.util
import os
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from released.objects import PROTEIN, RELATIVE
from released.pins import RELEASES
from released.uses import brief

import pairalign as pa

OK, BAD_LETTER = 0, 3
SETUP = """
import sys
from Cython.Build import cythonize
from setuptools import Extension, setup

source, headers, packages = sys.argv[1:]
extension = Extension(source.partition(".")[0], [source], include_dirs=[headers])
extensions = cythonize([extension], include_path=[packages])
setup(ext_modules=extensions, script_args=["-q", "build_ext", "--build-lib", "built"])
"""


def build(source, headers, folder):
    shutil.copy(Path(__file__).with_name(source), folder)
    words = [sys.executable, "-c", SETUP, source, headers, Path(pa.__file__).parent.parent]
    subprocess.run(words, cwd=folder, env={**os.environ, "CFLAGS": "-O0"}, check=True)
    (library,) = (folder / "built").iterdir()
    spec = importlib.util.spec_from_file_location(Path(source).stem, library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def assert_agrees_with_python(extension):
    for backend in set(pa.backends()) - {"python"}:
        for options in ({}, {"gap_extend": 0.5}, {"mode": "global", "gap": 10 / 3}):
            aligner = pa.Aligner(matrix="BLOSUM62", backend=backend, **options)
            found = aligner.align(PROTEIN, RELATIVE)
            scores = aligner.scan(PROTEIN, [RELATIVE, RELATIVE[: len(RELATIVE) // 2]]).tolist()
            expected = [OK] * 3, found.score, [*brief(found), found.positives], scores
            assert extension.call_all(aligner, PROTEIN, RELATIVE) == expected


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_an_extension_built_with_the_released_headers_works(release, tmp_path):
    extension = build("calls_table.c", release, tmp_path)
    assert_agrees_with_python(extension)
    assert extension.call_all(pa.Aligner(matrix="BLOSUM62"), "M1", "MK")[0] == [BAD_LETTER] * 3
    with pytest.raises(TypeError):
        extension.call_all(pa.Aligner(backend="python"), "A", "A")


def test_a_cython_extension_still_builds_with_todays_headers(tmp_path):
    extension = build("cimports_capi.pyx", pa.get_include(), tmp_path)
    assert_agrees_with_python(extension)
    assert extension.STATUSES == (OK, 1, BAD_LETTER, 4)
    assert extension.CAPSULE == b"pairalign.engine._native.api"
    assert 9 * struct.calcsize("P") <= extension.TABLE_SIZE

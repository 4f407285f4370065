"""Installs the release in every way that we promise. `make check-dist` runs this."""

import importlib
import itertools
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SMOKE = ROOT / "tests" / "release" / "smoke.py"
(WHEEL,) = (ROOT / "dist").glob("*manylinux*.whl")
(SDIST,) = (ROOT / "dist").glob("*.tar.gz")
# The tests that need no outside programs, and that touch what differs between Pythons and numpys.
QUICK_TESTS = [
    "test_objects.py",
    "model/test_sequences.py",
    "test_errors.py",
    "homology/test_search.py",
    "homology/test_translated.py",
]


def run(*command, folder, succeeds=True, **variables):
    environment = {**os.environ, "PAIRALIGN_REQUIRE_C": "", **variables}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode == 0) == succeeds, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout + done.stderr


def install(folder, *what, python=sys.executable, **options):
    """Into a new environment outside the checkout. Returns its Python."""
    run(python, "-m", "venv", "--without-pip", folder / "venv", folder=folder)
    inner = folder / "venv" / "bin" / "python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        inner,
        "install",
        "--no-compile",
        *what,
        folder=folder,
        **options,
    )
    return inner


def quick_tests(python, folder):
    shutil.copytree(ROOT / "tests", folder / "tests")
    files = [f"tests/{name}" for name in QUICK_TESTS]
    summary = run(python, "-m", "pytest", "-q", *files, folder=folder).splitlines()[-1]
    return f"{run(python, SMOKE, folder=folder).strip()}; tests: {summary}"


def the_wheel(folder):
    assert WHEEL.stat().st_size <= 3_000_000
    names = zipfile.ZipFile(WHEEL).namelist()
    for part in ("py.typed", "_native.pyi", "BLOSUM62.txt", "LICENSE", "capi.pxd", "pairalign.h"):
        assert any(name.endswith(part) for name in names), part
    python = install(folder, WHEEL)
    assert "GCUPS" in run(python.with_name("pairalign"), "demo", folder=folder)
    lines = [f"{WHEEL.name}, {WHEEL.stat().st_size / 1e6:.2f} MB"]
    for cpu, backend in {"Nehalem": "sse41", "Haswell": "avx2"}.items():
        if platform.machine() == "x86_64":
            # The environment may pin numpy's BLAS to the real processor's instructions.
            command = "qemu-x86_64", "-cpu", cpu, python, SMOKE, backend
            output = run(*command, folder=folder, OPENBLAS_CORETYPE=cpu)
            lines.append(f"{cpu}: {output.splitlines()[0]}")
    return "; ".join(lines)


def the_oldest_numpy(folder):
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    oldest = [need.replace(">=", "==") for need in needs]
    if sys.version_info >= (3, 12):
        return "skipped: it has no wheels for this Python"
    return f"{oldest[0]}: " + quick_tests(
        install(folder, WHEEL, *oldest, "pytest", "hypothesis", "biopython"), folder
    )


def a_git_url(folder):
    return run(install(folder, f"git+{ROOT.as_uri()}"), SMOKE, folder=folder).strip()


def no_compiler(folder):
    install(
        folder, "--no-cache-dir", SDIST, succeeds=False, CC="/absent/cc", PAIRALIGN_REQUIRE_C="1"
    )
    python = install(folder, "--no-cache-dir", SDIST, CC="/absent/cc")
    output = run(python, SMOKE, "python", folder=folder)
    assert output.count("slow pure-Python engine") == 1
    return output.splitlines()[0] + ", with its warning; a release build fails instead"


def other_pythons():
    """The newest of each of 3.11 to 3.14 on the PATH or in pyenv, but for the one running."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"), "versions")
    for minor in {11, 12, 13, 14} - {sys.version_info.minor}:
        found = [*pyenv.glob(f"3.{minor}.*/bin/python"), shutil.which(f"python3.{minor}")]
        if found[0]:

            def check(folder, python=found[0]):
                wanted = SDIST, "pytest", "hypothesis", "biopython"
                return quick_tests(
                    install(folder, "--no-cache-dir", *wanted, python=python), folder
                )

            check.__name__ = f"python_3_{minor}"
            yield check


def other_compilers(folder):
    """Clang, through zig, compiles every C file for each platform. Nothing is run."""
    sources = sorted((ROOT / "csrc").rglob("*.c"))
    targets = "x86_64-linux-musl", "aarch64-macos", "x86_64-windows-gnu"
    zig = Path(importlib.import_module("ziglang").__file__).with_name("zig")
    flags = "-std=c11 -Wall -Wextra -Werror -Wvla -Wpedantic -Wno-empty-translation-unit"
    flags += " -Qunused-arguments -O0 -g0 -fno-sanitize=all -c -o file.o"
    for target, source in itertools.product(targets, sources):
        arguments = "-target", target, f"-I{ROOT / 'csrc'}", *flags.split(), source
        run(zig, "cc", *arguments, folder=folder)
    return ", ".join(targets)


def perform(check):
    with tempfile.TemporaryDirectory() as folder:
        print(f"{check.__name__.replace('_', ' ')}: {check(Path(folder))}", flush=True)


if __name__ == "__main__":
    checks = [
        *other_pythons(),
        the_wheel,
        the_oldest_numpy,
        a_git_url,
        no_compiler,
        other_compilers,
    ]
    chosen = [check for check in checks if check.__name__ in sys.argv[1:]] or checks
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(perform, chosen))

"""`install()` and `pairalign run` lead unchanged programs to the drop-ins."""

import os
import signal
import subprocess
import sys
import textwrap
import venv

import pytest

RUN = [sys.executable, "-m", "pairalign", "run"]
INSTALL = "import pairalign.compat; pairalign.compat.install()\n"
USES = """
def owners():
    import parasail
    from Bio import pairwise2
    from Bio.Align import PairwiseAligner
    from Bio.pairwise2 import format_alignment
    from parasail import blosum62, sw

    assert sw("WW", "AWWA", 11, 1, blosum62).score == 22
    assert len(PairwiseAligner().align("GAACT", "GAT")) == 2
    assert pairwise2.align.globalxx("ACCGT", "ACG", score_only=True) == 3
    modules = parasail.__name__, PairwiseAligner.__module__, format_alignment.__module__
    return {name.split(".")[0] for name in modules}
"""
OURS = "{'pairalign'}\n"


def python(code, *before, **options):
    command = [*before, sys.executable, "-c", textwrap.dedent(code)]
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.mark.parametrize(
    "start",
    [
        INSTALL,
        INSTALL * 2,
        "import parasail, Bio.Align, Bio.pairwise2\n" + INSTALL,
        INSTALL + "import pairalign.compat.biopython\n",
        "import pairalign.compat.biopython\n" + INSTALL,
    ],
)
def test_install(start):
    result = python(start + USES + "print(owners())")
    assert result.stdout == OURS, result.stderr


def test_install_imports_nothing_until_it_is_asked_for():
    code = INSTALL + "import sys; print({'numpy', 'Bio', 'parasail'} & set(sys.modules))"
    assert python(code).stdout == python(code, *RUN).stdout == "set()\n"


def test_a_program_may_patch_biopython_itself():
    code = """
        import Bio.Align, pairalign.compat.biopython as ours
        Bio.Align.PairwiseAligner = ours.PairwiseAligner
        print(len(ours.PairwiseAligner().align("GAACT", "GAT")))
    """
    assert python(code).stdout == "2\n"


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
@pytest.mark.parametrize("by_run", [True, False])
def test_children(tmp_path, method, by_run):
    main = f"""
if __name__ == "__main__":
    {"" if by_run else INSTALL}
    import multiprocessing
    with multiprocessing.get_context("{method}").Pool(1) as pool:
        print(pool.apply(owners))
"""
    (tmp_path / "program.py").write_text(USES + main)
    command = [*RUN * by_run, sys.executable, tmp_path / "program.py"]
    assert subprocess.check_output(command, text=True) == OURS


def test_a_console_script_gets_its_own_flags_input_and_environment(tmp_path):
    script = tmp_path / "tool"
    rest = (
        "import os, sys\nprint(owners(), sys.argv[1:], input(), os.getenv('OPENBLAS_NUM_THREADS'))"
    )
    script.write_text(f"#!{sys.executable}\n{USES}\n{rest}\nsys.exit(7)")
    script.chmod(0o755)
    environment = {name: value for name, value in os.environ.items() if "OPENBLAS" not in name}
    command = [*RUN, script, "--help", "--", "-q"]
    result = subprocess.run(command, input="typed", capture_output=True, text=True, env=environment)
    assert result.stdout == "{'pairalign'} ['--help', '--', '-q'] typed None\n"
    assert (result.returncode, result.stderr) == (7, "")


def test_the_users_sitecustomize_still_runs(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("MARK = 'mine'")
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    code = USES + "import sitecustomize; print(sitecustomize.MARK, owners())"
    assert python(code, *RUN, env={**os.environ, "PYTHONPATH": path}).stdout == "mine " + OURS


def test_a_python_without_pairalign_runs_on_the_originals(tmp_path):
    venv.create(tmp_path / "bare")
    (tmp_path / "parasail.py").write_text("print('original')")
    line = f"{tmp_path}/bare/bin/python -c 'import parasail'"
    command = [*RUN, "sh", "-c", f"{line}; {line}"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (result.stdout, result.returncode) == ("original\n" * 2, 0)
    assert result.stderr.count("\n") == result.stderr.count("cannot import pairalign") == 1


def test_a_signal_reaches_the_program_and_sets_the_status():
    code = "import time; print('started', flush=True); time.sleep(60)"
    with subprocess.Popen([*RUN, sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.terminate()
        assert process.stdout.read() == b""  # which ends only with the program
        assert process.wait(20) == 128 + signal.SIGTERM


def test_commands_that_cannot_start(run, tmp_path):
    assert "run needs a command" in run("run", status=1).err
    assert "no-such-tool: No such file" in run("run", "no-such-tool", status=127).err
    (tmp_path / "script.py").touch()
    assert "put python before a script" in run("run", "./script.py", status=126).err


def test_the_names_that_programs_use_beside_aligning():
    code = """
        import parasail, warnings
        with warnings.catch_warnings(action="ignore"):
            from Bio import pairwise2
        matrix = parasail.matrix_create("ATGCNX", 5, -2)
        matrix.pointer[0].matrix[4] = matrix.pointer.contents.matrix[28] = 0
        print(matrix.matrix.tolist(), matrix.pointer[0].matrix[:9], matrix.pointer[0].size)
        print(parasail.sg_striped_32("AAGT", "ANGT", 3, 1, matrix).score)
        print(parasail.can_use_sse2(), parasail.can_use_altivec(), parasail.time() > 0)
        print(parasail.__version__, parasail.version()[:2], parasail.major)
        print(isinstance(matrix, parasail.bindings_v2.Matrix))
        print([pairwise2.rint(score) for score in (1.2344, 1.2346, -0.5)], pairwise2.rint(2, 10))
    """
    original = python(code)
    assert original.stdout.count("\n") == 6, original.stderr
    assert python(code, *RUN).stdout == original.stdout

"""The examples in the README and the docs run, and the public names are documented."""

import gzip
import inspect
import random
import re
import shlex
from pathlib import Path
from types import FunctionType, MethodType
from typing import Any

import jedi
import pytest
from support import AMINO_ACIDS, EXAMPLES, mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa
from pairalign.cli import main
from pairalign.model.options import Options

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    fenced = "".join(page.read_text().split("```")[1::2])
    lines = re.findall(r"^(?:\$ |\.venv/bin/)*pairalign ([a-z].*)", fenced, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines if "--scheduler" not in line]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The files that the examples name."""
    monkeypatch.chdir(tmp_path)
    rng = random.Random(1)
    proteins = (EXAMPLES / "proteins.fasta").read_bytes()
    Path("proteins.fasta.gz").write_bytes(gzip.compress(proteins, 1))
    for name in ("query.fasta", "queries.fasta"):
        Path(name).write_bytes((EXAMPLES / "query.fasta").read_bytes())
    genome = random_sequence(rng, 600)
    for name in ("a.fasta", "genome.fasta", "windows.fasta", "transcripts.fasta"):
        write_fasta(name, {"a": genome})
    write_fasta("b.fasta", {"b": mutate(rng, genome, 0.1)})
    write_fasta("family.fasta", {k: mutate(rng, genome, 0.1) for k in range(3)})
    bla, tet = random_sequence(rng, 400), random_sequence(rng, 500)
    write_fasta("genes.fasta", {"bla_1": mutate(rng, bla, 0.02), "bla_2": bla, "tet_1": tet})
    pieces = bla, reverse_complement(bla), tet, ""
    write_fasta(
        "assembly.fasta", {"contig": "".join(random_sequence(rng, 600) + each for each in pieces)}
    )
    first, second = (random_sequence(rng, 200, AMINO_ACIDS) for _ in range(2))
    paralog = mutate(rng, first, 0.3, AMINO_ACIDS)
    write_fasta("proteome_a.fasta", {"a1": first, "a2": second, "paralog": paralog})
    write_fasta("proteome_b.fasta", {"b1": mutate(rng, first, 0.1, AMINO_ACIDS), "b2": second})
    write_fasta("aligned.fasta", {"a": "CAATA", "b": "CA-TC"})
    Path("primers.csv").write_text(f"name,forward,reverse\nv4,{genome[:20]},{genome[80:100]}\n")
    Path("reads.fastq.gz").write_bytes(
        gzip.compress(f"@r\n{genome[:50]}\n+\n{'I' * 50}\n".encode())
    )


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples(page, folder):
    namespace = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), namespace)


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda page: page.name)
def test_command_examples(page, folder):
    for arguments in commands(page):
        assert main(arguments) == 0, arguments


@pages
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("name", pa.__all__)
def test_public_names_have_docstrings_and_types(name):
    thing = getattr(pa, name)
    assert thing.__doc__
    assert f"import {name} as {name}\n" in Path(pa.__file__).read_text()
    for member, value in vars(thing).items() if inspect.isclass(thing) else ():
        is_code = inspect.isfunction(value) or isinstance(
            value, property | classmethod | staticmethod
        )
        assert member.startswith("_") or not is_code or value.__doc__, member


def public_functions():
    for name in pa.__all__:
        thing = getattr(pa, name)
        if inspect.isfunction(thing):
            yield thing
        for member in vars(thing) if inspect.isclass(thing) else ():
            value = getattr(thing, member, None)
            if not member.startswith("_") and isinstance(value, FunctionType | MethodType):
                yield value


@pytest.mark.parametrize("function", [*public_functions()], ids=lambda each: each.__qualname__)
def test_help_has_types_arguments_and_an_example(function):
    text, signature = function.__doc__, inspect.signature(function)
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    described = ", ".join(re.findall(r"^ +([\w, ]+): ", text.partition("Args:")[2], re.MULTILINE))
    for parameter in parameters:
        assert parameter.kind != parameter.VAR_KEYWORD
        assert parameter.annotation not in (Any, "Any", parameter.empty), parameter.name
        assert parameter.name in described.split(", ")
    assert signature.return_annotation not in (Any, "Any", signature.empty)
    assert "Returns:" in text or signature.return_annotation in (None, "None")
    assert "Raises:" in text or not parameters
    assert ">>> " in text


def test_the_options_are_the_same_for_type_checkers_and_editors():
    assert list(inspect.signature(pa.Aligner).parameters) == ["mode", *Options.__annotations__]


@pytest.mark.parametrize("name", ["Aligner", "align", "search", "align_records", "table"])
def test_an_editor_completes_the_options(name):
    script = jedi.Script(f"import pairalign as pa\npa.{name}(gap_", project=jedi.Project(ROOT))
    assert {each.name for each in script.complete()} == {"gap_open=", "gap_extend=", "gap_side="}

"""The C sources depend on each other one way."""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path, PurePosixPath

import pytest

CSRC = Path(__file__).parents[1] / "csrc"
# The folders that each folder may use, besides itself and pairalign.h.
MAY_USE = {
    "core": set(),
    "pair": {"core"},
    "batch": {"core", "pair"},
    "seeded": {"core", "pair", "batch"},
    "explore": {"core", "pair", "batch"},
    "statistics": {"core"},
    "simd": set(),
    "kernels": {"core", "pair", "batch", "simd"},
    "backends": {"core", "kernels", "simd"},
}
INCLUDE = re.compile(r'^#(?:include|define PRIMITIVES) "(.+)"', re.MULTILINE)
DEFINITION = re.compile(r"^(?!static|PA_)\w[\w *]*?\b(pa_\w+)\([^;{]*\{", re.MULTILINE)
COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
PROTOTYPE = re.compile(r"^\w[^;{}]*\);", re.MULTILINE)


@pytest.fixture(scope="module")
def sources():
    files = sorted(CSRC.rglob("*.[ch]"))
    return {file.relative_to(CSRC).as_posix(): file.read_text() for file in files}


def uses(sources):
    """For each file, the files that it includes or whose functions it calls."""
    code = {name: PROTOTYPE.sub("", COMMENT.sub("", text)) for name, text in sources.items()}
    home = {function: name for name in code for function in DEFINITION.findall(code[name])}
    return {
        name: {home[word] for word in re.findall(r"\w+", text) if word in home}
        | set(INCLUDE.findall(text))
        for name, text in code.items()
    }


def upward_uses(sources):
    return [
        (name, used)
        for name, all_used in uses(sources).items()
        for used in all_used - {"pairalign.h"}
        if (folder := name.split("/")[0]) != used.split("/")[0]
        and used.split("/")[0] not in MAY_USE[folder]
    ]


def check_for_circles(sources):
    """A header and the .c file of the same name count as one."""
    order = TopologicalSorter()
    for name, all_used in uses(sources).items():
        order.add(name[:-2], *({used[:-2] for used in all_used} - {name[:-2]}))
    order.prepare()


def test_each_file_has_a_folder_and_a_name_of_its_own(sources):
    assert {name.split("/")[0] for name in sources} == {*MAY_USE, "pairalign.h"}
    # A back end is named after its primitives.
    modules = {name[:-2] for name in sources if not name.startswith("backends/")}
    assert len({PurePosixPath(module).name for module in modules}) == len(modules)


def test_includes_are_relative_to_csrc(sources):
    assert {used for text in sources.values() for used in INCLUDE.findall(text)} <= set(sources)


def test_no_folder_uses_one_above_it(sources):
    assert upward_uses(sources) == []


def test_no_files_use_each_other_in_a_circle(sources):
    check_for_circles(sources)


@pytest.mark.parametrize("line", ['#include "pair/align.h"', "void f(void) { pa_solve(); }"])
def test_a_wrong_include_or_call_is_noticed(sources, line):
    changed = {**sources, "core/path.c": f"{sources['core/path.c']}{line}\n"}
    assert [name for name, _ in upward_uses(changed)] == ["core/path.c"]
    with pytest.raises(CycleError):
        check_for_circles(changed)

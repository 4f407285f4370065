"""Stores what the installed pairalign gives: python -m released.record COMMIT"""

import json
import pickle
import pkgutil
import shutil
import sys
import tempfile
from pathlib import Path

from released.commands import command_names, flags_of
from released.interface import describe, public_names
from released.objects import all_objects
from released.searches import rows, searches
from released.uses import use

import pairalign as pa


def write_json(path, entries):
    """One entry to a line."""
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def record(folder):
    (folder / "pickles").mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        objects = all_objects(Path(scratch))
    pickles = {name: pickle.dumps(thing, protocol=4) for name, thing in objects.items()}
    for name, stored in pickles.items():
        (folder / "pickles" / f"{name}.pickle").write_bytes(stored)
    values = {name: use(pickle.loads(stored)) for name, stored in pickles.items()}
    write_json(folder / "pickles.json", values)

    interface = {name: describe(pkgutil.resolve_name(name)) for name in public_names()}
    write_json(folder / "interface.json", interface)
    write_json(folder / "commands.json", {name: flags_of(name) for name in command_names()})
    results = {name: rows(*search) for name, search in searches().items()}
    write_json(folder / "searches.json", results)
    for header in ("pairalign.h", "pairalign_api.h"):
        shutil.copy(Path(pa.get_include(), header), folder)


if __name__ == "__main__":
    record(Path(__file__).parent / sys.argv[1])

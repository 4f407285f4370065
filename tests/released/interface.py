"""Describing the public names and their parameters."""

import importlib
import inspect
import itertools

# Those with an `__all__`. The docs import from no others, bar the C interface.
MODULES = (
    "pairalign",
    "pairalign.io",
    "pairalign.homology.statistics",
    "pairalign.compat",
    "pairalign.compat.biopython",
    "pairalign.compat.pairwise2",
    "pairalign.compat.parasail",
)
_PROTOCOLS = ("__call__", "__getitem__", "__iter__", "__len__", "__setitem__")

# parasail's thousands of functions are a grid, so they are spelled out here and not recorded.
_ENDS = "qb qe qx db de dx qb_de qe_db qb_db qe_de"
_VECTORS = "striped", "scan", "diag", "striped_profile", "scan_profile"
_WIDTHS = "8", "16", "32", "64", "sat"
PARASAIL_GRID = {
    "".join(parts)
    for parts in itertools.product(
        ("nw", "sw", "sg", *(f"sg_{ends}" for ends in _ENDS.split())),
        ("", "_trace", "_stats", "_table", "_rowcol", "_stats_table", "_stats_rowcol"),
        ("", "_scan", *(f"_{vector}_{width}" for vector in _VECTORS for width in _WIDTHS)),
    )
}


def public_names():
    """Each name in an `__all__` and each member of such a class, as "module:dotted.name"."""
    for module_name in MODULES:
        module = importlib.import_module(module_name)
        for name in sorted(set(module.__all__) - PARASAIL_GRID):
            yield f"{module_name}:{name}"
            if isinstance(thing := getattr(module, name), type):
                yield from (f"{module_name}:{name}.{member}" for member in _members(thing))


def _members(kind):
    ours = (base for base in kind.__mro__ if base.__module__.startswith("pairalign"))
    names = {name for base in ours for name in vars(base)}
    return sorted(name for name in names if name in _PROTOCOLS or not name.startswith("_"))


def describe(thing):
    """A callable's parameters, a constant's value, and a class's bases from other packages."""
    if isinstance(thing, int):
        return {"value": thing}
    description = {}
    if isinstance(thing, type):
        bases = (base for base in thing.__mro__ if not base.__module__.startswith("pairalign"))
        description["bases"] = {base.__name__: True for base in bases if base is not object}
        if issubclass(thing, Exception):
            return description
    if callable(thing):
        description |= _parameters(thing)
    return description


def _parameters(function):
    """Python's `**options` is left out: real calls check those keywords."""
    every = inspect.signature(function).parameters.values()
    named = [p for p in every if p.kind != p.VAR_KEYWORD and not p.name.startswith("_")]
    return {
        "positions": {p.name: place for place, p in enumerate(named) if p.kind != p.KEYWORD_ONLY},
        "keywords": {
            p.name: "required" if p.default is p.empty else repr(p.default)
            for p in named
            if p.kind in (p.KEYWORD_ONLY, p.POSITIONAL_OR_KEYWORD)
        },
    }

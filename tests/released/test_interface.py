import importlib
import inspect
import itertools
import pkgutil

import pytest
from released.interface import PARASAIL_GRID, describe
from released.objects import QUERY, TARGET
from released.pins import assert_kept, recorded

import pairalign as pa
from pairalign.compat import pairwise2, parasail

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(("release", "name", "description"), recorded("interface.json"))
def test_a_released_name_is_there_with_its_parameters(release, name, description):
    module, _, path = name.partition(":")
    assert path.partition(".")[0] in importlib.import_module(module).__all__
    today = describe(pkgutil.resolve_name(name))
    assert_kept(description, today, name)
    if "keywords" in description:
        required = {key for key, default in today["keywords"].items() if default == "required"}
        assert required <= set(description["keywords"])


PAIR = QUERY, TARGET
SCORE_THROUGH = {
    "Aligner": lambda **options: pa.Aligner(**options).score(*PAIR),
    "score": lambda **options: pa.score(*PAIR, **options),
    "align": lambda **options: pa.align(*PAIR, **options).score,
    "scan": lambda **options: pa.scan(QUERY, [TARGET], **options)[0],
    "search": lambda **options: (
        next(pa.search(QUERY, [TARGET], max_evalue=None, strand="plus", **options)).score
    ),
    "align_records": lambda **options: next(pa.align_records([QUERY], [TARGET], **options)).score,
    "optimal_alignments": lambda **options: next(pa.optimal_alignments(*PAIR, **options)).score,
    "significance": lambda **options: pa.significance(*PAIR, shuffles=20, **options).score,
    "table": lambda **options: pa.table(*PAIR, **options).score,
}
OPTIONS = [
    {"mode": "semiglobal", "free_ends": ["target_start", "target_end"]},
    {"matrix": "BLOSUM62"},
    {"match": 1, "mismatch": -2, "gap_open": 3, "gap_extend": 1},
    {"gap": 5},
    {"mode": "global", "band": 2},
    {"mode": "extend", "xdrop": 30},
    {"molecule": "protein"},
    {"iupac": True},
    {"gap_side": "right"},
    {"case_sensitive": True, "max_memory": 1 << 20, "backend": pa.backends()[0]},
]
RELEASED_SCORES = [22, 115, 14, 25, 13, 22, 115, 28, 28, 28]


@pytest.mark.parametrize("name", SCORE_THROUGH)
def test_the_options_keep_their_names_and_meanings(name):
    assert [SCORE_THROUGH[name](**options) for options in OPTIONS] == RELEASED_SCORES


@pytest.mark.parametrize(("options", "score"), list(zip(OPTIONS, RELEASED_SCORES, strict=True)))
def test_the_other_functions_take_the_options(options, score):
    optima = list(pa.optimal_alignments(*PAIR, **options))
    assert pa.count_optimal(*PAIR, **options) == len(optima)
    if "mode" not in options:
        assert next(iter(pa.local_alignments(*PAIR, top=1, **options))).score == score
        rows = optima[0].aligned_query, optima[0].aligned_target
        assert pa.rescore(*rows, **options) == pa.sum_of_pairs(rows, **options) == score


def test_parasails_grid_of_functions_is_whole():
    assert set(parasail.__all__) >= PARASAIL_GRID
    for name in PARASAIL_GRID:
        expected = "profile s2 open extend" if "profile" in name else "s1 s2 open extend matrix"
        assert list(inspect.signature(getattr(parasail, name)).parameters) == expected.split()


def test_pairwise2s_functions_take_their_arguments_by_place_and_by_name():
    pairs = {
        "x": {},
        "m": {"match": 1, "mismatch": 0},
        "d": {"match_dict": {("A", "A"): 1, ("C", "C"): 1, ("A", "C"): 0}},
        "c": {"match_fn": pairwise2.identity_match()},
    }
    free = pairwise2.affine_penalty(0, 0)
    gaps = {
        "x": {},
        "s": {"open": 0, "extend": 0},
        "d": {"openA": 0, "extendA": 0, "openB": 0, "extendB": 0},
        "c": {"gap_A_fn": free, "gap_B_fn": free},
    }
    flags = "penalize_extend_when_opening penalize_end_gaps force_generic one_alignment_only"
    options = dict.fromkeys(flags.split(), False) | {"gap_char": "-", "score_only": True}
    for mode, pair, gap in itertools.product(("global", "local"), pairs, gaps):
        function = getattr(pairwise2.align, mode + pair + gap)
        arguments = {"sequenceA": "ACCA", "sequenceB": "ACA", **pairs[pair], **gaps[gap]}
        assert function(*arguments.values())[0].score == function(**arguments, **options) == 3

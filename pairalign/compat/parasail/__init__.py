"""parasail's interface on pairalign's kernels: `from pairalign.compat import parasail`.

>>> from pairalign.compat import parasail
>>> result = parasail.sw_trace_striped_16("HEAGAWGHEE", "PAWHEAE", 8, 8, parasail.blosum50)
>>> result.score, result.cigar.decode
(28, b'2=1I2=')
"""

import sys
from typing import Any

from pairalign.compat.parasail import _functions, _matrices
from pairalign.compat.parasail._arguments import (
    set_alphabet_aliases,
    set_case_sensitive,
    set_encoding,
)
from pairalign.compat.parasail._functions import Profile, nw_banded, ssw, ssw_init, ssw_profile
from pairalign.compat.parasail._library import (
    can_use_altivec,
    can_use_avx2,
    can_use_neon,
    can_use_sse2,
    can_use_sse41,
    major,
    minor,
    patch,
    time,
    version,
)
from pairalign.compat.parasail._matrices import Matrix, matrix_create
from pairalign.compat.parasail._results import Cigar, Result, SSWResult, Traceback
from pairalign.compat.parasail._sequences import Sequence, Sequences, sequences_from_file

__version__ = "1.3.4"  # The version of the original package, which programs may check.
bindings_v2 = sys.modules[__name__]  # The original defines all its names in this submodule.

_PROFILE_NAMES = [
    f"profile_create{stats}_{width}" for stats in ("", "_stats") for width in _functions.WIDTHS
]

__all__ = [
    "Cigar",
    "Matrix",
    "Profile",
    "Result",
    "SSWResult",
    "Sequence",
    "Sequences",
    "Traceback",
    "can_use_altivec",
    "can_use_avx2",
    "can_use_neon",
    "can_use_sse2",
    "can_use_sse41",
    "major",
    "matrix_create",
    "minor",
    "nw_banded",
    "patch",
    "sequences_from_file",
    "set_alphabet_aliases",
    "set_case_sensitive",
    "set_encoding",
    "ssw",
    "ssw_init",
    "ssw_profile",
    "time",
    "version",
]
__all__ += [*_matrices.NAMES, *_PROFILE_NAMES, *_functions.FUNCTION_NAMES]


def __getattr__(name: str) -> Any:
    """Make each matrix and function on first use."""
    if name in _matrices.NAMES:
        return globals().setdefault(name, Matrix(name))
    function: Any
    if name in _functions.FUNCTION_NAMES:
        function = _functions.make_function(_functions.FUNCTION_NAMES[name])
    elif name in _PROFILE_NAMES:
        function = _functions.make_profile_function()
    else:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    function.__module__, function.__name__, function.__qualname__ = __name__, name, name
    return globals().setdefault(name, function)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

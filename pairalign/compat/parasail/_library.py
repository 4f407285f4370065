"""parasail's functions about its C library: the version, and the processor's features."""

import platform
import time as clock

from pairalign.engine import backends

major, minor, patch = 2, 6, 1


def version() -> tuple[int, int, int]:
    """The version of the C library whose results the drop-in gives."""
    return major, minor, patch


def can_use_sse2() -> bool:
    """Whether the processor has SSE2, as every x86-64 does."""
    return platform.machine().lower() in ("x86_64", "amd64")


def can_use_sse41() -> bool:
    """Whether pairalign can use SSE4.1."""
    return "sse41" in backends()


def can_use_avx2() -> bool:
    """Whether pairalign can use AVX2."""
    return "avx2" in backends()


def can_use_neon() -> bool:
    """Whether pairalign can use NEON."""
    return "neon" in backends()


def can_use_altivec() -> bool:
    """False: pairalign has no AltiVec back end."""
    return False


def time() -> float:
    """The current time in seconds, for timing a call."""
    return clock.time()

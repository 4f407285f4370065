"""Builds the C extensions. Everything else is in pyproject.toml."""

import functools
import multiprocessing
import os
import re
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from glob import glob
from typing import Any

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

# A release must fail rather than ship the slow engine alone.
REQUIRED = any(os.environ.get(name) == "1" for name in ("PAIRALIGN_REQUIRE_C", "CIBUILDWHEEL"))


def compile_in_parallel(compile_all: Any, sources: list[str], **options: Any) -> list[str]:
    """Setuptools compiles one file at a time. The slowest start first, so that none ends alone."""
    slowest_first = sorted(sources, key=lambda name: not re.search("_native|backends|cells", name))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(lambda source: compile_all([source], **options)[0], slowest_first))


class BuildCore(build_ext):
    """Adds the compiler's flags, and falls back to pure Python when it cannot build."""

    def build_extension(self, extension: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = ["/std:c11", "/O2"]
        else:
            extension.extra_compile_args = ["-std=c11", "-O3", "-g0", "-fvisibility=hidden"]
            extension.libraries = ["m"]
        super().build_extension(extension)

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "unix":
            self.compiler.compile = functools.partial(compile_in_parallel, self.compiler.compile)
            self.parallel = len(self.extensions)
        super().build_extensions()

    def run(self) -> None:
        try:
            super().run()
        except (BaseError, CCompilerError) as error:
            if REQUIRED:
                raise
            self.extensions = []
            print(f"warning: pairalign will use its slow engine: {error}", file=sys.stderr)


# Other extensions find the core's header beside ours; see pairalign.get_include().
shutil.copyfile("csrc/pairalign.h", "pairalign/include/pairalign.h")

HEADERS = sorted(glob("csrc/**/*.h", recursive=True))
CORE = sorted(glob(os.path.join("csrc", "*", "*.c")))

extensions = [
    Extension(
        f"pairalign.{package}._native",
        sources=[f"pairalign/{package}/_native.pyx", *sources],
        depends=HEADERS,
        include_dirs=["csrc", "pairalign/include"],
    )
    for package, sources in (("engine", CORE), ("io", []), ("text", []))
]
# Plain Python, which is used as it is where it cannot be compiled.
extensions.append(
    Extension("pairalign.compat.pairwise2.cells", ["pairalign/compat/pairwise2/cells.py"])
)

# Cython's workers would run this script again, unless they are forked.
workers = os.cpu_count() if multiprocessing.get_all_start_methods()[0] == "fork" else 0
setup(
    ext_modules=cythonize(extensions, build_dir="build/cython", nthreads=workers),
    cmdclass={"build_ext": BuildCore},
)

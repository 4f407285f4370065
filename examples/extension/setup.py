"""Builds the example: python setup.py build_ext --inplace"""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

import pairalign

extension = Extension("best_target", ["best_target.pyx"], include_dirs=[pairalign.get_include()])
# Cython finds pairalign/capi.pxd by itself unless pairalign is an editable install.
packages = str(Path(pairalign.__file__).parent.parent)
setup(name="best-target", ext_modules=cythonize([extension], include_path=[packages]))

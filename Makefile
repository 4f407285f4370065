# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
CORE := $(wildcard csrc/*.[ch] csrc/*/*.[ch] pairalign/*/*.pyx pairalign/*/*.px[di])
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
# The extras' modules are compiled as they are first used, and that must be kept.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint check-c bench dist check-dist clean

demo: .venv/built
	@$(BIN)/pairalign demo

test: .venv/built .venv/with-test
	$(BIN)/pytest -q -n auto

lint: .venv/with-test .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Needs the Debian packages that .ci/run installs.
check-c:
	$(MAKE) --no-print-directory -j2 -f tests/c/Makefile
	$(MAKE) --no-print-directory -f tests/c/explore/Makefile

# For example: make bench ARGS="scan reads"
bench: .venv/built .venv/with-bench
	$(BIN)/python -m benchmarks $(ARGS)

# An sdist, and from it a manylinux wheel.
dist: .venv/with-dist
	rm -rf dist build/dist
	PAIRALIGN_REQUIRE_C=1 $(BIN)/python -m build --outdir build/dist >build/dist.log 2>&1 || { cat build/dist.log; false; }
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/auditwheel repair --strip -w dist build/dist/*.whl
	cp build/dist/*.tar.gz dist

# Installs those in every way that we promise, and cross-compiles the C.
check-dist: dist
	$(BIN)/python tests/release/check.py

clean:
	rm -rf .venv build dist *.egg-info pairalign/*/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: $(CORE) setup.py pyproject.toml | $(BIN)/python
	rm -f pairalign/*/*.so
	$(INSTALL) -e .
	$(BIN)/python -m compileall -q pairalign
	@touch $@

# Installs one of the extras of pyproject.toml without building the core again.
.venv/with-%: pyproject.toml | .venv/built
	$(BIN)/python -c "import tomllib; project = tomllib.load(open('pyproject.toml', 'rb'))['project']; \
	print(*project['optional-dependencies']['$*'], sep='\n')" > $@.txt
	$(INSTALL) --no-compile -r $@.txt
	@touch $@

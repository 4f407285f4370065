# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
CORE := $(wildcard csrc/*.[ch] csrc/*/*.[ch] pairalign/*/*.pyx pairalign/*/*.px[di] \
	pairalign/compat/pairwise2/cells.p*)
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
# Compiling all of numpy's modules takes long, so each is compiled at its first use and then kept.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint check-c check-arm bench dist check-dist clean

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

# The package itself on aarch64, under qemu. For other tests: make check-arm ARGS=tests/cli
check-arm: .venv/with-test
	tests/release/on_arm.sh $(or $(ARGS),tests/engine/test_cross_check.py tests/batch tests/io \
		tests/output tests/text tests/released/test_searches.py tests/released/test_commands.py)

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
	rm -rf .venv build dist *.egg-info pairalign/*/*.so pairalign/*/*/*.so

$(BIN)/python:
	@echo "Making a Python environment in .venv"
	@$(PYTHON) -m venv .venv

# Installs the list of requirements that pyproject.toml has under [project] and then $(1).
requirements = $(BIN)/python -c "import tomllib; \
	print(*tomllib.load(open('pyproject.toml', 'rb'))['project']$(1), sep='\n')" > $@.txt && \
	$(INSTALL) -r $@.txt

# The dependencies are installed while the core compiles.
.venv/built: $(CORE) setup.py pyproject.toml | $(BIN)/python
	@echo "Compiling the C core for each instruction set, and installing numpy: up to a minute"
	@rm -f pairalign/*/*.so pairalign/*/*/*.so
	@{ $(call requirements,['dependencies']) && $(BIN)/python -m compileall -q pairalign; } & \
	$(INSTALL) --no-deps -e .; built=$$?; wait $$! && exit $$built
	@touch $@

# Installs one of the extras of pyproject.toml without building the core again.
.venv/with-%: pyproject.toml | .venv/built
	@echo "Installing the packages for $*"
	@$(call requirements,['optional-dependencies']['$*'])
	@touch $@

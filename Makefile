# Every target sets up .venv, and rebuilds whatever is stale.

PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
BUILT := .venv/built
PXD := $(wildcard anyplan/*/*.pxd)
COMPILED := $(wildcard $(PXD:.pxd=.py) $(PXD:.pxd=.pyx))
MODULES := $(wildcard anyplan/*/*.so)
# An extension module whose source has gone, or has lost its .pxd, would still be imported.
ORPHANS := $(filter-out $(addsuffix .%,$(basename $(COMPILED))),$(MODULES))
UNBUILT := $(foreach source,$(basename $(COMPILED)),$(if $(filter $(source).%,$(MODULES)),,$(source)))

.PHONY: build demo test lint fuzz clean tools always

build: $(BUILT)

demo: build
	@$(BIN)/python examples/demo.py

test: build
	$(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 4 --dist loadfile

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# In a copy, because the sanitizer's build would replace the real one. It needs gcc, on Linux.
FUZZ_SECONDS ?= 600
fuzz: build
	$(BIN)/python -m pip install --quiet --disable-pip-version-check atheris
	mkdir -p build/fuzz
	tar c --exclude='*.so' --exclude=node_modules anyplan protocol agents tests setup.py pyproject.toml README.md LICENSE | tar x -C build/fuzz
	cd build/fuzz && CC="$(CC) -fsanitize=address" LDSHARED="$(CC) -shared" ../../$(BIN)/python setup.py --quiet build_ext --inplace
	cd build/fuzz && LD_PRELOAD=$$(../../$(BIN)/python -c "import atheris; print(atheris.path())")/asan_with_fuzzer.so \
		ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc PYTHONPATH=.:protocol ../../$(BIN)/python tests/fuzz.py -max_total_time=$(FUZZ_SECONDS) -rss_limit_mb=8000

clean:
	rm -rf .venv build dist *.egg-info protocol/js/node_modules $(MODULES)

tools:
	@command -v $(firstword $(CC)) >/dev/null || { echo "anyplan needs a C compiler, and '$(CC)' was not found." \
		"Install one (Debian, Ubuntu: apt install build-essential; macOS: xcode-select --install), or set CC." >&2; exit 1; }
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { echo "anyplan needs Python 3.11 or later." \
		"Name one, as in: make demo PYTHON=python3.12" >&2; exit 1; }

$(INSTALLED): pyproject.toml | tools
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check "setuptools>=77" "Cython>=3.1"
	@echo "Compiling the planner. This takes a minute or so, once."
	PYTHONWARNINGS="ignore:Editable installation" $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-build-isolation --editable ".[dev]"
	@touch $@ $(BUILT)

$(BUILT): $(INSTALLED) setup.py $(PXD) $(COMPILED) $(wildcard anyplan/*/*.h) $(if $(ORPHANS)$(strip $(UNBUILT)),always)
	@rm -f $(ORPHANS)
	@if [ -n "$(filter-out $(INSTALLED),$?)" ]; then $(BIN)/python setup.py --quiet build_ext --inplace; fi
	@touch $@

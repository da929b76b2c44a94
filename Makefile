# Needs only Python 3.11 or later. Each target installs what it uses into .venv.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test lint docs clean

# The demo, or nightcast.toml if there is one. Pass options as in: make run ARGS="--force"
run: $(VENV)/.has-nightcast
	$(BIN)/nightcast run $(ARGS)

# A file's tests share costly fixtures, so each file stays in one process.
test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The pages that are generated. Tests fail when one is out of date.
docs: $(VENV)/.has-nightcast
	$(BIN)/nightcast check --schema > docs/config.schema.json
	$(BIN)/python -m docs.tables

clean:
	rm -rf $(VENV) .venv-*

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Nightcast needs Python 3.11 or later. Name one: make PYTHON=python3.12" >&2; exit 2; }
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.has-nightcast: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Nightcast into $(VENV). This takes a minute or two, only once."
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.has-test $(VENV)/.has-lint: $(VENV)/.has-%: $(VENV)/.has-nightcast
	$(INSTALL) --editable ".[$*]"
	@touch $@

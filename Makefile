PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
SOURCE = pbp_dialect passes tools

.PHONY: example install test lint smoke reference

example: $(VENV)/.core
	$(BIN)/pbp-opt --pbp-compile examples/pairs.mlir -t qasm3

install: $(VENV)/.extras

test: $(VENV)/.dev
	$(BIN)/lit -sv tests/filecheck
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

smoke:
	PYTHON=$(PYTHON) bash tests/installed.sh

reference: $(VENV)/.core
	$(BIN)/python docs/reference.py > docs/reference.md

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.extras: EXTRAS = [qiskit,plot]
$(VENV)/.dev: EXTRAS = [dev]
$(VENV)/.core $(VENV)/.extras $(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.$(EXTRAS)'
	$(BIN)/python -m compileall -q $(SOURCE)
	touch $@

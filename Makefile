PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: reproduce test lint docs leaderboard speed

# Pass options on, as in: make reproduce ARGS="--size precise --out precise"
reproduce: $(VENV)/base
	$(BIN)/simcover reproduce $(ARGS)

leaderboard: $(VENV)/base
	$(BIN)/simcover reproduce $(ARGS) -- leaderboard leaderboards

test: $(VENV)/test
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

docs: $(VENV)/dev
	$(BIN)/python docs/method_tables.py
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . build/site
	@echo "The manual: build/site/docs/index.html"

speed: $(VENV)/dev
	$(BIN)/python benchmarks/speed.py $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("simcover needs Python 3.11+; try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)

$(VENV)/base: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	@touch $@

$(VENV)/test: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[test]"
	@touch $@ $(VENV)/base

$(VENV)/dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[test,dev]"
	@touch $@ $(VENV)/base $(VENV)/test

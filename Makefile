PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
OLDEST = .venv-oldest
ORACLES = .venv-oracles
LAYERS = _runtime analysis cli estimators exploration presentation processes studies

.PHONY: reproduce update-results leaderboard test test-oldest lint docs speed oracles
.PHONY: method-tables site bytecode

# Compute the papers in a new folder, and compare their numbers with those in results/.
# Pass options on, as in: make reproduce ARGS="law --cores 1"
reproduce: $(VENV)/base
	$(BIN)/python -P -m simcover.cli.recompute $(ARGS)

# For maintainers: bring all of results/ up to date.
update-results: $(VENV)/dev
	$(BIN)/simcover reproduce $(ARGS) -- all leaderboard leaderboards
	$(BIN)/python benchmarks/pipeline.py
	$(BIN)/python benchmarks/interval_study.py

leaderboard: $(VENV)/base
	$(BIN)/simcover reproduce $(ARGS) -- leaderboard leaderboards

test: $(VENV)/test
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

# Its kernels are cached apart, since another numba would overwrite those beside the source.
test-oldest: $(OLDEST)/installed
	NUMBA_CACHE_DIR="$(CURDIR)/$(OLDEST)/numba" $(OLDEST)/bin/python tests/check_commands.py

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

docs: method-tables
	@$(MAKE) --no-print-directory site

method-tables: $(VENV)/dev
	$(BIN)/python docs/method_tables.py

site: $(VENV)/dev
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . build/site
	@echo "The manual: build/site/docs/index.html"

# Where PYTHONDONTWRITEBYTECODE is set, each process that a test starts would compile simcover again.
bytecode: $(VENV)/dev
	$(BIN)/python -m compileall -q -j 0 -x '/tests/' $(VENV)/lib $(LAYERS)

speed: $(VENV)/dev
	$(BIN)/python benchmarks/speed.py $(ARGS)

oracles: $(ORACLES)/installed
	NUMBA_CACHE_DIR="$(CURDIR)/$(ORACLES)/numba" $(ORACLES)/bin/python benchmarks/oracles.py $(ARGS)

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
	$(BIN)/python -m pip install --quiet $(PIP_ARGS) -c constraints.txt -e ".[test,dev]"
	@touch $@ $(VENV)/base $(VENV)/test

$(OLDEST)/installed: pyproject.toml .ci/lowest_versions.py
	$(PYTHON) -m venv $(OLDEST)
	$(OLDEST)/bin/python .ci/lowest_versions.py > $(OLDEST)/lowest.txt
	$(OLDEST)/bin/python -m pip install --quiet -c $(OLDEST)/lowest.txt -e ".[parquet]"
	@touch $@

$(ORACLES)/installed: pyproject.toml
	$(PYTHON) -m venv $(ORACLES)
	$(ORACLES)/bin/python -m pip install --quiet -e ".[oracles]"
	@touch $@

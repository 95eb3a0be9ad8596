PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL ?= $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint bench records

run: $(VENV)/.with-nothing
	$(BIN)/python -m dedray.run -m algo=bpcde,de,pso,cpso 'seed=range(10)'

test: $(VENV)/.with-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

lint: $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/.with-bench
	$(BIN)/python -m experiments.benchmarks

records: $(VENV)/.with-nothing
	$(BIN)/python -m dedray.run -m +experiment=records
	$(BIN)/python experiments/records_table.py outputs/records

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# One stamp for each optional extra that is installed.
$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.$(if $(filter nothing,$*),,[$*])'
	@touch $@

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo app test lint papers bench

demo: .venv/installed
	$(BIN)/hpeiam forecast ds1

app: .venv/installed
	$(BIN)/hpeiam app

test: .venv/installed
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -rs -n 2

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

papers: .venv/installed
	$(BIN)/python -m experiments

bench: .venv/installed
	$(BIN)/pip install --quiet -c constraints.txt -e ".[bench]"
	$(BIN)/python -m experiments.benchmarks.fitting
	$(BIN)/python -m experiments.benchmarks.forecasting
	$(BIN)/python -m experiments.benchmarks.anfis_training
	$(BIN)/python -m experiments.benchmarks.reading
	$(BIN)/python -m experiments.benchmarks.many_series

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@

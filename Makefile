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

# Those that need real data take its folder: see docs/benchmarks.md.
BENCHMARKS := speed forecasting fitting error_rates backlog reading many_series anfis_training anfis_tables app

bench: .venv/installed
	$(BIN)/pip install --quiet -c constraints.txt -e ".[bench]"
	for name in $(BENCHMARKS); do OMP_NUM_THREADS=1 $(BIN)/python -m experiments.benchmarks.$$name || missed=1; done; exit $${missed:-0}

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo app test lint lowest papers bench

demo: .venv/installed
	@$(BIN)/python -m experiments.demo

app: .venv/installed
	$(BIN)/hpeiam app

test: .venv/installed
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -rs -n 2

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Tries each dependency at exactly its lower bound, and their own dependencies at whatever pip picks.
# On Linux, PyPI's torch is a CUDA build: the environment takes about 6 GB.
LOWEST := .venv-lowest
COMMANDS := import typer.main, hpeiam._cli as cli; print(*typer.main.get_command(cli.app).commands)

lowest: $(LOWEST)/installed
	$(LOWEST)/bin/hpeiam --help >/dev/null
	set -e; names=$$($(LOWEST)/bin/python -c "$(COMMANDS)"); for name in $$names; do $(LOWEST)/bin/hpeiam $$name --help >/dev/null; done
	OMP_NUM_THREADS=1 $(LOWEST)/bin/pytest -q -rs

papers: .venv/installed
	$(BIN)/python -m experiments

# Those that need real data take its folder: see docs/benchmarks.md.
BENCHMARKS := speed forecasting correction fitting error_rates sprints backlog reading many_series anfis_training anfis_tables app

bench: .venv/installed
	$(BIN)/pip install --quiet -c constraints.txt -e ".[bench]"
	for name in $(BENCHMARKS); do OMP_NUM_THREADS=1 $(BIN)/python -m experiments.benchmarks.$$name || missed=1; done; exit $${missed:-0}

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@

# Made afresh, or pip would keep what it picked last time. The test tools come second, to have no say in what it picks.
$(LOWEST)/installed: pyproject.toml .ci/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py >$(LOWEST)/bounds.txt
	$(LOWEST)/bin/pip install --quiet -c $(LOWEST)/bounds.txt -e ".[app]"
	$(LOWEST)/bin/pip freeze --exclude-editable >$(LOWEST)/picked.txt
	$(LOWEST)/bin/pip install --quiet -c $(LOWEST)/picked.txt -e ".[dev]"
	touch $@

PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo setup generate test lint bench

demo: $(READY)
	$(BIN)/symepi derive specs/svir.yaml --format text

setup: $(READY)

$(READY): pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

generate: $(READY)
	$(BIN)/symepi generate specs/*.yaml -o generated

test: $(READY)
	$(BIN)/pytest -q -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check src tests benchmarks
	$(BIN)/mypy
	$(BIN)/lint-imports

# `make bench TOPICS="ensembles groups"` runs only those files of benchmarks/.
bench: $(READY)
	$(BIN)/python -m pip install --quiet --only-binary heyoka --editable '.[bench]'
	$(BIN)/python -m benchmarks $(TOPICS)

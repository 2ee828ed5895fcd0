# The targets of schedgen's own checkout. The Makefile includes this file.

.DEFAULT_GOAL := build
.PHONY: build demo test lint highs solver fixtures

export PATH := $(PATH):$(CURDIR)/.tools/bin

ifndef SCHEDGEN
SCHEDGEN := $(or $(CARGO_TARGET_DIR),target)/release/schedgen
NEEDS_SCHEDGEN := build
endif
NEEDS_SOLVER := solver

build:
	cargo build --release --locked

highs:
	@command -v highs >/dev/null || scripts/install-highs.sh

solver:
	@$(if $(filter highs,$(firstword $(SOLVE_CMD))),command -v highs >/dev/null || scripts/install-highs.sh,:)

demo:
	@$(MAKE) --no-print-directory --always-make examples/plant.txt
	@cat examples/plant.txt

test: highs
	cargo test --locked -- --nocapture

lint: .tools/python/lint
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	.tools/python/bin/ruff format --check scripts
	.tools/python/bin/ruff check scripts
	.tools/python/bin/mypy --config-file scripts/pyproject.toml scripts

fixtures: build highs .tools/python/fixtures
	PATH="$(CURDIR)/.tools/python/bin:$$PATH" scripts/make_fixtures.py --schedgen $(SCHEDGEN)

packages_lint     := ruff==0.17.8 mypy==2.5.0
packages_fixtures := highspy pyscipopt gurobipy cplex xpress

.tools/python/%:
	python3 -m venv .tools/python
	.tools/python/bin/pip install --quiet --disable-pip-version-check $(packages_$*)
	@touch $@

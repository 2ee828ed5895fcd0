# The targets of schedgen's own checkout. The Makefile includes this file.

.DEFAULT_GOAL := build
.PHONY: build dist wine demo test lint highs scip solver fixtures bench bench-export paper fuzz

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

# Wheels and archives. PROFILE=dev tries the packaging without a release build.
PROFILE ?= release
DIST    := $(or $(CARGO_TARGET_DIR),target)/dist
dist: .tools/python/dist
	scripts/dist.py $(DIST) --profile $(PROFILE) --maturin .tools/python/bin/maturin

# Runs the Windows archive of `make dist`. Needs Wine and MinGW.
wine: .tools/highs-windows
	scripts/wine/check.py $(DIST)/schedgen-*-windows-x86_64.zip .tools/highs-windows/highsbox/highs_dist/bin

.tools/highs-windows: | .tools/python/dist
	.tools/python/bin/pip install --quiet --disable-pip-version-check --no-deps --platform win_amd64 --target $@ highsbox==1.15.1

# SCIP's shell, out of the pyscipopt wheel.
scip:
	@command -v scip >/dev/null || $(MAKE) --no-print-directory .tools/bin/scip

.tools/bin/scip: .tools/python/scip
	@mkdir -p $(@D)
	printf '#!/bin/sh\nself=$$(command -p readlink -f "$$0")\nbin=$${self%%/*}\nexec "$$bin/../python/bin/python" "$$bin/../../scripts/scip_from_wheel.py" "$$@"\n' >$@
	chmod +x $@

test: highs $(if $(CI),scip)
	cargo test --locked -- --nocapture

lint: .tools/python/lint
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo fmt --check --manifest-path tests/fuzz/Cargo.toml
	cp Cargo.lock tests/fuzz/
	CUSTOM_LIBFUZZER_PATH=/dev/null cargo clippy --manifest-path tests/fuzz/Cargo.toml --target-dir target -- -D warnings
	.tools/python/bin/ruff format --check scripts
	.tools/python/bin/ruff check scripts
	.tools/python/bin/mypy --config-file scripts/pyproject.toml scripts

fixtures: build highs .tools/python/fixtures .tools/versions
	PATH="$(CURDIR)/.tools/python/bin:$$PATH" scripts/make_fixtures.py --schedgen $(SCHEDGEN)

.tools/versions: | .tools/python/fixtures
	.tools/python/bin/pip install --quiet --disable-pip-version-check --no-deps --target $@ highsbox==1.7.2 cbcbox

# MATCH picks plants by a part of their names.
PLANTS ?= tests/plants/paper
bench: build highs .tools/python/bench
	@SCHEDGEN=$(SCHEDGEN) .tools/python/bin/python scripts/bench.py $(PLANTS) $(SUITES) $(if $(MATCH),--match $(MATCH))

bench-export: build .tools/python/export
	@SCHEDGEN=$(SCHEDGEN) .tools/python/bin/python scripts/bench_export.py

SERIES ?= S1
COUNT  ?= 10
paper: build highs
	@SCHEDGEN=$(SCHEDGEN) scripts/paper.py $(SERIES) --count $(COUNT) --time-limit $(TIME_LIMIT)

# Needs `cargo install cargo-fuzz`.
FUZZ_SECONDS ?= 180
seeds_plant    := examples tests/plants
seeds_table    := tests/fuzz/seeds
seeds_tables   := tests/fuzz/seeds tests/fixtures/workbooks
seeds_solution := tests/fixtures/solutions
fuzz: fuzz-plant fuzz-table fuzz-tables fuzz-solution
fuzz-%:
	@mkdir -p tests/fuzz/corpus/$*
	cargo fuzz run --fuzz-dir tests/fuzz --sanitizer none $* tests/fuzz/corpus/$* $(seeds_$*) -- \
		-max_total_time=$(FUZZ_SECONDS) -timeout=10 -max_len=6000 -len_control=0

packages_dist     := maturin==1.16.0
packages_scip     := pyscipopt
packages_bench    := pyjobshop==0.0.9
packages_export   := linopy
packages_lint     := ruff==0.17.8 mypy==2.5.0
packages_fixtures := highspy pyscipopt gurobipy cplex xpress coptpy

.tools/python/%:
	python3 -m venv .tools/python
	.tools/python/bin/pip install --quiet --disable-pip-version-check $(packages_$*)
	@touch $@

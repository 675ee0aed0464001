# Needs Python 3.10 or later, make, and Rust. Everything else goes into $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

export VIRTUAL_ENV := $(abspath $(VENV))
export PATH := $(BIN):$(PATH)

# uv installs no bytecode, so without a cache every process would compile numpy anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-rust test-python lint docs build

demo: build
	$(BIN)/chargeroute solve examples/farm.csv --battery 12min --speed 8m/s --reserve 20% \
		--service 20s --launch 40s --recharge-time 25min

test: test-rust test-python

test-rust:
	cargo test --locked -p chargeroute-core --lib --test layers

test-python: build $(VENV)/test.installed
	$(BIN)/pytest --numprocesses auto

lint: $(VENV)/lint.installed $(VENV)/test.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=python $(BIN)/lint-imports
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings

docs: build $(VENV)/docs.installed
	$(BIN)/sphinx-build --quiet --nitpicky --fail-on-warning docs target/manual
	@echo Open target/manual/index.html

build: $(VENV)/tools.installed
	$(BIN)/maturin develop --release --uv

$(VENV)/tools.installed:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "maturin>=1.9.4,<2" uv
	touch $@

$(VENV)/%.installed: $(VENV)/tools.installed pyproject.toml
	$(BIN)/uv pip install --quiet --requirements pyproject.toml --extra $*
	touch $@

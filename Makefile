PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

# uv installs in seconds what takes pip minutes, but does not read pip's settings.
install_with = $(BIN)/uv pip install --quiet --python $(BIN)/python --editable $(1) || $(PIP) --editable $(1)

.PHONY: demo setup install quick test lint docs bench

demo: setup
	$(BIN)/emograph demo

setup: .venv/installed

install: .venv/installed-dev

quick: install
	$(PYTEST) -m "not graspologic and not slow"

test: install
	$(PYTEST) -m "not graspologic"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: install
	$(BIN)/mkdocs build --strict

bench: install
	$(BIN)/python -m benchmarks $(ONLY)

.venv/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("emograph needs Python 3.11 or later. Name one: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv
	$(PIP) uv
	touch $@

.venv/installed: pyproject.toml .venv/created
	$(call install_with,.)
	touch $@

.venv/installed-dev: pyproject.toml .venv/created
	$(call install_with,".[dev]")
	touch $@ .venv/installed

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint container-test scl

demo: .venv/.runtime
	$(BIN)/vied demo

test: lint
	$(BIN)/pytest

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

container-test: .venv/.test
	PATH="$(CURDIR)/$(BIN):$$PATH" docker/test.sh

scl: .venv/.runtime
	$(BIN)/python -m vied.scl.generate

.venv/.runtime: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.test: .venv/.runtime
	$(BIN)/pip install --quiet --editable '.[test]'
	touch $@

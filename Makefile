# A target that needs .venv makes it first. Building and testing change no tracked file.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.requirements
COLAB := _build/colab-venv
# Wheels only: a source build of NumPy or SciPy is long, and fails on most machines.
INSTALL := -m pip install --quiet --only-binary :all:
WORKERS := --numprocesses auto --maxprocesses 4
# What is left out is named, so that a new file or folder of the library is tested unasked.
NOT_LIBRARY := $(addprefix tests/,assignments book course exams site test_install.py) \
	$(wildcard tests/display/test_explorers*.py tests/display/test_steppers*.py) \
	$(addprefix resamplelib/,course explorers.py display/explorers display/site)

.PHONY: help install book test test-library colab lint lab refresh pdf slides exams validate bench clean

help: ## list these targets
	@awk -F':.*## ' '/^[a-z-]+:.*## / {printf "make %-13s %s\n", $$1, $$2}' Makefile

install: $(READY) ## make .venv, with the pinned packages and resamplelib

# Without --all a second run would skip the pages that warned in the first, and pass.
book: $(READY) ## build the site into _build/html from the stored outputs
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going

test: $(READY) ## run the tests, the doctests and every notebook
	$(BIN)/pytest $(WORKERS) --nbval tests resamplelib book

test-library: $(READY) ## run the tests and doctests of the library alone
	$(BIN)/pytest $(WORKERS) --quiet $(addprefix --ignore=,$(NOT_LIBRARY)) tests resamplelib

lint: $(READY) ## check style, formatting, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

lab: $(READY) ## open the notebooks in JupyterLab
	$(BIN)/jupyter-lab --allow-root book

refresh: $(READY) ## collect the recipes, rerun the notebooks and store their outputs (some: NOTEBOOKS=book/07-*)
	$(BIN)/python -m tools.recipes
	$(BIN)/python -m tools.refresh $(NOTEBOOKS)

pdf: book ## print the site to _build/resampling.pdf with Chromium (OPTIONS="--paper letter")
	$(BIN)/python -m tools.pdf $(OPTIONS)

slides: $(READY) ## make each chapter's slides, their PDF and their figures in _build/slides
	$(BIN)/python -m tools.slides

exams: $(READY) ## print papers and keys to _build/exams (OPTIONS="--seed TEXT --versions 2")
	$(BIN)/python -m tools.exams $(OPTIONS)

colab: $(COLAB)/.requirements ## run the notebooks and the live explorers on Colab's versions
	$(COLAB)/bin/pytest $(WORKERS) --quiet --disable-warnings \
		--nbval-lax book tests/display/test_explorers_live.py

validate: $(READY) ## run the simulation study of size and coverage
	$(BIN)/python $(INSTALL) --constraint requirements.txt --editable ".[validate]"
	$(BIN)/python -m benchmarks.validate

bench: $(READY) ## time resamplelib beside other libraries
	-$(BIN)/python $(INSTALL) --constraint requirements.txt --editable ".[bench]"
	$(BIN)/python -m benchmarks.bench

clean: ## remove the built site
	rm -rf _build

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name one: make PYTHON=python3.12 ..."; exit 1; }
	$(PYTHON) -m venv .venv

# The second install adds only resamplelib, unless the first has failed.
$(READY): requirements.txt | $(BIN)/pip
	@echo "Installing the versions in requirements.txt"
	@$(BIN)/python $(INSTALL) --requirement requirements.txt || \
		echo "The pinned versions did not install; Python 3.15 and Intel Macs lack their wheels." \
		"Taking the newest versions that have wheels, so some outputs may differ from the book's."
	$(BIN)/python $(INSTALL) --editable ".[dev]"
	touch $@

# This fails if resamplelib asks for any version that Colab lacks. ipywidgets comes without its
# dependencies, because they include a whole Jupyter server.
$(COLAB)/.requirements: requirements-colab.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' || \
		{ echo "Colab's versions need Python 3.11 to 3.13: make PYTHON=python3.13 colab"; exit 1; }
	$(PYTHON) -m venv --clear $(COLAB)
	grep -v ^ipywidgets $< > $(COLAB)/rest.txt
	$(COLAB)/bin/python $(INSTALL) --requirement $(COLAB)/rest.txt --editable .
	$(COLAB)/bin/python $(INSTALL) --constraint $< --no-deps ipywidgets
	touch $@

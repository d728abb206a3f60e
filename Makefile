PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The tests start Python often, and it would compile every module each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test versions lint bundle screenshots system

run: $(VENV)/.has-run
	$(BIN)/vibgui --demo

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

versions: | system
	$(PYTHON) packaging/other_versions.py oldest
	$(PYTHON) packaging/other_versions.py newest

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bundle: $(VENV)/.has-dev
	$(BIN)/python packaging/build.py

screenshots: $(VENV)/.has-run
	$(BIN)/python packaging/screenshots.py
	$(BIN)/vibgui study --out docs/images/study

system:
	@sh packaging/system-packages.sh $(PYTHON)

$(BIN)/pip: | system
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/pip system
	$(BIN)/python -m pip install --quiet -e ".$(if $(filter run,$*),,[$*])"
	touch $@

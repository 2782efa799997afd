# Every target sets up what it needs. Python 3.11 or later must be there: make PYTHON=python3.12 run
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python

BROWSERS := chromium-headless-shell chromium chromium-browser google-chrome google-chrome-stable chrome
HAS_BROWSER := $(strip $(foreach name,$(BROWSERS),$(shell command -v $(name))))
# Without npm the JavaScript is neither linted nor tested, and the accessibility tests are skipped.
NODE_TOOLS := $(if $(and $(shell command -v npm),$(wildcard package.json)),node_modules/.installed)
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: run kernel test lint requirements browser

run: kernel
	$(BIN)/dermviz serve $(ARGS)

kernel: $(VENV)/.app
	@echo "Compiling the kernel. The first time, this takes up to a minute."
	@$(BIN)/python -c "from dermviz.web.hosting.start_up import compile_everything as go; go()"

# The kernel is compiled first, or each test process would compile its own.
test: $(VENV)/.tools $(NODE_TOOLS) browser kernel
	$(if $(NODE_TOOLS),npm test)
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

lint: $(VENV)/.tools $(NODE_TOOLS)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(if $(NODE_TOOLS),npm run lint)

# Pins that still fit pyproject.toml are kept; make requirements ARGS=--upgrade renews them.
requirements: | $(BIN)/uv
	$(BIN)/uv pip compile --quiet pyproject.toml --universal --python-version 3.11 \
		--custom-compile-command "make requirements" --output-file requirements.txt $(ARGS)

browser: $(VENV)/.tools
ifeq ($(HAS_BROWSER),)
	$(BIN)/playwright install chromium || \
		{ $(AS_ROOT) apt-get update && $(AS_ROOT) apt-get install --yes chromium; }
endif

$(BIN)/uv:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv

$(VENV)/.app: pyproject.toml requirements.txt | $(BIN)/uv
	$(INSTALL) --requirement requirements.txt --editable .
	touch $@

$(VENV)/.tools: $(VENV)/.app
	$(INSTALL) --requirement requirements.txt --editable ".[dev]"
	touch $@

node_modules/.installed: package.json package-lock.json
	npm ci --no-audit --no-fund
	touch $@

PYTHON ?= python3
BIN := .venv/bin
PROTOS := $(wildcard proto/ringgroom/v1/*.proto)
STUB_ENV := build/stub-env
FLOOR_ENV := build/floor-env

.PHONY: setup run test lint stubs check-stubs check-floors

setup: .venv/.installed
	$(BIN)/python -c 'import ringgroom_solver; ringgroom_solver.warm_up()'

run: setup
	mkdir -p build
	$(BIN)/python examples/demo.py --out build/programme.html --out build/programme.xlsx
	@echo; echo "Open build/programme.html. The work orders are in build/programme.xlsx."

test: setup
	PATH="$(CURDIR)/$(BIN):$$PATH" pytest --numprocesses 2 --dist loadfile

lint: .venv/.installed check-stubs
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint

# The wheel, with the lowest version of each package that pyproject.toml allows.
check-floors:
	$(PYTHON) -m venv --clear $(FLOOR_ENV)
	grep -o '[a-z][a-z0-9-]*>=[0-9.]*' pyproject.toml | sed 's/>=/==/' >$(FLOOR_ENV)/floors.txt
	$(FLOOR_ENV)/bin/pip install --quiet --no-compile --requirement $(FLOOR_ENV)/floors.txt \
		pytest pytest-timeout xlwt
	$(FLOOR_ENV)/bin/pip install --quiet --no-deps --no-build-isolation .
	PYTHONDONTWRITEBYTECODE= $(FLOOR_ENV)/bin/pytest --quiet tests/test_dependencies.py

stubs: $(STUB_ENV)/.installed
	$(call generate-stubs,proto)

check-stubs: $(STUB_ENV)/.installed
	rm -rf build/stubs && mkdir -p build/stubs
	$(call generate-stubs,build/stubs)
	diff -r -x '*.proto' -x '__*' build/stubs/ringgroom/v1 proto/ringgroom/v1

define generate-stubs
PATH="$(CURDIR)/$(STUB_ENV)/bin:$$PATH" python -m grpc_tools.protoc -I proto \
	--python_out=$(1) --mypy_out=quiet:$(1) $(PROTOS)
PATH="$(CURDIR)/$(STUB_ENV)/bin:$$PATH" python -m grpc_tools.protoc -I proto \
	--grpc_python_out=$(1) --mypy_grpc_out=quiet:$(1) proto/ringgroom/v1/planner.proto
endef

.venv/.installed: pyproject.toml constraints.txt
	test -d .venv || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

# Stubs refuse a runtime older than their generator: these match the floors in pyproject.toml.
$(STUB_ENV)/.installed: Makefile
	$(PYTHON) -m venv $(STUB_ENV)
	$(STUB_ENV)/bin/pip install --quiet grpcio-tools==1.74.0 protobuf==6.31.1 mypy-protobuf==3.6.0
	touch $@

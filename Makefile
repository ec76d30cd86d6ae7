# Each target sets up what it needs in .venv, and rebuilds what has changed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check
PIP := $(INSTALL) --quiet

PACKAGING := setup.py pyproject.toml package.xml CMakeLists.txt cmake/interfaces.cmake
INTERFACES := $(shell find msg srv action pip_interfaces -type f)
KERNEL_FOLDERS := $(addprefix capax_kinematics/,kernels ik collision planning)
KERNELS := $(shell find cmake $(KERNEL_FOLDERS) -name '*.py' -o -name '*.pxi')
ROBOTS := $(basename $(notdir $(wildcard config/robots/*.yaml)))

.PHONY: help install demo view test test-slow lint bench urdf clean
.NOTPARALLEL:
.PRECIOUS: $(VENV)/extra-%

help:  ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-10s %s\n", $$1, $$2 }' Makefile

install: $(VENV)/installed  ## Install capax in .venv, editable

demo: install  ## Pick and place with a mock CAPAX-5R, over ROS 2 and a serial line
	$(BIN)/capax demo

view: install $(VENV)/extra-view  ## Open the browser view on a mock arm at a desk
	$(BIN)/capax view --mock --scene demo

test: install $(VENV)/extra-test $(VENV)/extra-view  ## Run the everyday tests
	$(BIN)/python -m pytest -m "not slow" -n auto --maxprocesses 4 --dist loadfile

test-slow: install $(VENV)/extra-test $(VENV)/extra-view  ## Run the tests that install, build or simulate
	$(BIN)/python -m pytest -m slow --durations=10

lint: install $(VENV)/extra-lint $(VENV)/extra-view  ## Run ruff, mypy and the import linter
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: install $(VENV)/extra-bench  ## Time capax against other libraries
	$(BIN)/python -m benchmarks

urdf: install  ## Write urdf/ again from config/robots/
	for robot in $(ROBOTS); do $(BIN)/capax urdf $$robot -o urdf/$$robot.urdf || exit; done

clean:  ## Remove .venv and the compiled kernels
	rm -rf $(VENV) capax.egg-info capax_kinematics/_compiled.*

define install_everything
@echo "Installing capax in $(VENV). This takes a few minutes."
@test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
@$(BIN)/python cmake/show_stages.py $(INSTALL) --editable .
endef

define compile_kernels
$(PIP) "setuptools>=77" "Cython>=3.0"
CAPAX_WITHOUT_ROS=1 $(BIN)/python setup.py --quiet build_ext --inplace
endef

$(VENV)/installed: $(PACKAGING) $(INTERFACES) $(KERNELS)
	@rm -f capax_kinematics/_compiled.*
	$(if $(filter-out $(KERNELS),$?),$(install_everything),$(compile_kernels))
	@touch $@

# capax is installed by now, so pip only adds what the extra lists.
$(VENV)/extra-%: setup.py | $(VENV)/installed
	$(PIP) "capax[$*]"
	@touch $@

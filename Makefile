# `make demo` and `make test` first install what they need into .venv.

PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

# The extra that suits the NVIDIA driver, if there is one. CUDA 13 needs a driver from 580 on and
# a device from sm_75 on. `make GPU= demo` leaves CuPy out, and `GPU=cuda12` chooses it.
GPU := $(shell nvidia-smi --query-gpu=driver_version,compute_cap --format=csv,noheader 2>/dev/null \
	| awk -F', *' '/^[0-9]/ { seen = 1; if ($$1 + 0 < 580 || $$2 + 0 < 7.5) old = 1 } \
		END { if (seen) print old ? "cuda12" : "cuda13" }')
# Without a device, the tests still compile the CUDA kernels, with CuPy and NVRTC.
CUDA := $(or $(GPU),$(if $(filter Linux,$(shell uname -s)),cuda13))
comma := ,

.PHONY: demo test setup lint pins

demo: .venv/installed-run$(GPU)
	$(BIN)/feclab run configs/demo.yaml

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal

setup: .venv/installed-dev$(CUDA)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Pins the versions that .venv holds.
pins:
	{ echo '# The tested versions. `make pins` writes this file.'; \
		$(BIN)/python -m pip list --format freeze --exclude feclab --exclude pip --exclude setuptools; \
		} > constraints.txt

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"feclab needs Python 3.11 or later; name one, as in `make PYTHON=python3.12 demo`")'
	$(PYTHON) -m venv .venv

.venv/installed-run$(GPU): pyproject.toml constraints.txt | .venv/bin/pip
	$(INSTALL) --editable '.$(if $(GPU),[$(GPU)])'
	@touch $@

.venv/installed-dev$(CUDA): pyproject.toml constraints.txt | .venv/bin/pip
	$(INSTALL) --editable '.[dev,cluster$(if $(CUDA),$(comma)$(CUDA))]'
	@touch $@ .venv/installed-run$(GPU)

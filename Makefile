PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test slice lint docs bench paper device

demo: device
	$(BIN)/python examples/demo.py

test: .venv/has-test device
	$(BIN)/python -m pytest -n 2 --dist loadfile

slice: .venv/has-test device
	$(BIN)/python -m pytest -n 2 -m slice

lint: .venv/has-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/qbxgen generate --check

docs: .venv/has-docs
	$(BIN)/mkdocs build

bench: .venv/has-test .venv/has-bench device .venv-peer/ready
	$(BIN)/python -m benchmarks

paper: device
	$(BIN)/python examples/paper

# Where pip brings no OpenCL runtime, Debian's PoCL is the one to use.
device: .venv/ready
	@test -e .venv/has-device || $(BIN)/qbxgen devices 2>/dev/null || { sh .ci/install pocl-opencl-icd && $(BIN)/qbxgen devices; }
	@touch .venv/has-device

.venv/ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q qbxgen
	touch $@

.venv/has-%: .venv/ready
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@

# fmm2dpy needs NumPy 1, and has wheels for x86-64 only; without a peer its comparison is left out.
.venv-peer/ready:
	$(PYTHON) -m venv .venv-peer
	-.venv-peer/bin/python -m pip install --quiet 'numpy<2' fmm2dpy
	-.venv-peer/bin/python -m pip install --quiet 'numpy<2' ngsolve
	-.venv-peer/bin/python -m pip install --quiet 'numpy<2' fmm3dpy
	touch $@

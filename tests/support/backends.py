"""Back ends by name: each vector unit of this CPU, emulated GPUs, and a real one."""

import sys
from contextlib import contextmanager
from functools import cache
from unittest import mock

import pytest

from kernelkit import select_backend, selection
from kernelkit.cpu.backend import CpuBackend
from kernelkit.cuda.backend import CudaBackend
from kernelkit.targets import CUDA_TARGETS, cpu_targets
from tests.support.fake_cupy import FakeCupy

CPU_NAMES = tuple(target.name for target in cpu_targets())
# For `pytest.mark.parametrize("name", EVERY_BACKEND)`. The first is the CPU's best vector unit.
EVERY_BACKEND = (*CPU_NAMES, "sm_86", pytest.param("cuda", marks=pytest.mark.gpu))


def cuda_target(name):
    return next(target for target in CUDA_TARGETS if target.name == name)


@contextmanager
def _as_cupy(cupy):
    before = sys.modules.get("cupy")
    sys.modules["cupy"] = cupy
    try:
        yield
    finally:
        del sys.modules["cupy"]
        if before is not None:
            sys.modules["cupy"] = before


def backend_on(cupy):
    """The product's CUDA back end on a FakeCupy."""
    with _as_cupy(cupy):
        return CudaBackend(select_backend("cpu"))


@cache
def backend(name, order="shuffled"):
    """`avx2` and the like, `cpu`, `cuda`, or an emulated `sm_86` whose threads run in `order`."""
    if name.startswith("sm_"):
        return backend_on(FakeCupy(cuda_target(name), order))
    if name in ("cpu", "cuda"):
        return select_backend(name)
    return CpuBackend(cpu_targets()[CPU_NAMES.index(name)])


@contextmanager
def emulated_gpu(name="sm_86", **settings):
    """Within it the whole product finds a GPU, and `import cupy` gives the yielded FakeCupy."""
    cupy = FakeCupy(cuda_target(name), **settings)
    fresh = cache(selection._gpu.__wrapped__)
    with _as_cupy(cupy), mock.patch.object(selection, "_gpu", fresh):
        yield cupy

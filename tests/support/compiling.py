"""Compiling for machines that are not here."""

from functools import cache

import pytest

from kernelkit.backend import kernel_of
from kernelkit.cpu import compiler
from kernelkit.cuda.offline import compile_offline
from kernelkit.targets import NEON
from tests.support.backends import cuda_target

_BLOCK_REGISTERS = 65536


@cache
def compile_for(recipe, name):
    """NVRTC's Binary for `sm_86` or the like: .registers, .spill_bytes, .shared_bytes, .listing."""
    pytest.importorskip("cupy", reason="the compile checks need the extra `dev`, on Linux")
    return compile_offline(kernel_of(recipe, cuda_target(name)))


def require_fit(recipe, name):
    """The kernel compiles for this architecture, keeps to its limits, and spills nothing."""
    binary = compile_for(recipe, name)
    assert 0 < binary.registers <= 255
    assert binary.registers * binary.threads <= _BLOCK_REGISTERS
    assert binary.shared_bytes <= cuda_target(name).shared_bytes
    assert binary.spill_bytes == 0
    return binary


def cross_compile(recipe, system="aarch64-linux-gnu"):
    """The bytes of the kernel's library for NEON."""
    if len(compiler.command()) == 1:
        pytest.skip("cross-compiling needs zig, and FECLAB_CXX names another compiler")
    return compiler.build(kernel_of(recipe, NEON).source, ("-target", system)).read_bytes()

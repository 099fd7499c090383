"""Every back end that the tests can run a kernel on, and the compile checks for the others."""

from tests.support.backends import CPU_NAMES, EVERY_BACKEND, backend, emulated_gpu
from tests.support.compiling import compile_for, cross_compile, require_fit

__all__ = [
    "CPU_NAMES",
    "EVERY_BACKEND",
    "backend",
    "compile_for",
    "cross_compile",
    "emulated_gpu",
    "require_fit",
]

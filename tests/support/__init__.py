"""Every back end that the tests can run a kernel on, and the compile checks for the others."""

from tests.support.backends import CPU_NAMES, EVERY_BACKEND, backend, emulated_gpu
from tests.support.compiling import compile_for, cross_compile, require_fit
from tests.support.running import assert_same, decode, encode, run

__all__ = [
    "CPU_NAMES",
    "EVERY_BACKEND",
    "assert_same",
    "backend",
    "compile_for",
    "cross_compile",
    "decode",
    "emulated_gpu",
    "encode",
    "require_fit",
    "run",
]

"""Runs the device form of a kernel on this CPU: its real source, block by block."""

import ctypes
import re
import threading
from pathlib import Path

import numpy as np

from kernelkit.cpu import compiler
from kernelkit.targets import cpu_targets

ORDERS = ("forward", "reverse", "shuffled")
_FAULTS = (
    None,
    "the threads of a block wait at different barriers",
    "a thread overflowed its stack",
    "a thread wrote outside the block's shared memory",
)
_STACK_BYTES = 128 * 1024 + 192  # the odd part keeps the stacks' tops in different cache sets
_FLAGS = ("-O1", "-fno-threadsafe-statics", "-fno-unroll-loops", "-w")
_PTX = re.compile(r'asm\("([\w.]+) ([%\d, ]+);"\s*: "=\w"\(([\w.]+)\)\s*: (.*?)\);', re.DOTALL)
_DYNAMIC_SHARED = "extern __shared__ __align__(16) char shared[];"
_GUARDED_SHARED = (
    "alignas(16) static char shared_memory[256 * 1024]; char* const shared = shared_memory + 8192;"
)
_STATIC_SHARED = re.compile(r"__shared__ ([\w:]+) (\w+)((?:\[[^\]]+\])*);")
_running = threading.Lock()  # a library's threadIdx and shared memory are global


class DeviceFault(AssertionError):
    """The kernel or its launch did what a GPU leaves undefined."""


def _instruction(statement):
    name, operands, result, inputs = statement.groups()
    inputs = re.sub(r'"\w"', "", inputs)
    assert operands == ", ".join(f"%{i}" for i in range(operands.count("%"))), statement[0]
    return f"{result} = emulated::{name.replace('.', '_')}({inputs});"


def host_source(source, name, arch):
    source = _PTX.sub(_instruction, source).replace(_DYNAMIC_SHARED, _GUARDED_SHARED)
    source = re.sub(r"#pragma unroll.*", "", source)
    source = _STATIC_SHARED.sub(
        r"static char \2_key; auto& \2 = emulated::shared_variable<\1\3>(&\2_key);", source
    )
    before, after = (
        Path(__file__).with_name(header).read_text() for header in ("device.hpp", "blocks.hpp")
    )
    return f"#define __CUDA_ARCH__ {arch}0\n#define KERNEL {name}\n{before}{source}{after}"


class EmulatedKernel:
    def __init__(self, source, name, arch):
        flags = (*compiler.target_flags(cpu_targets()[0]), *_FLAGS)
        self._library = ctypes.CDLL(compiler.build(host_source(source, name, arch), flags))
        text = ctypes.create_string_buffer(256)
        self._library.describe_parameters(text)
        self.parameters = text.value.decode().split()  # such as ["p8", "f4"]

    def launch(self, blocks, threads, words, shared_bytes, order, seed):
        """`words` holds the bits of each argument."""
        stacks = np.empty(threads * _STACK_BYTES + 16, np.uint8)
        arguments = np.array(words, np.uint64)
        shape = [blocks, threads, ORDERS.index(order), seed, shared_bytes, _STACK_BYTES]
        launch = np.array([*shape, stacks.ctypes.data + 15 & -16, arguments.ctypes.data], np.uint64)
        with _running:
            fault = _FAULTS[self._library.launch_blocks(ctypes.c_void_p(launch.ctypes.data))]
        if fault:
            raise DeviceFault(fault)

"""The part of CuPy that feclab uses, with the block emulator in place of a device.

It is stricter than CuPy, which checks nothing of a launch. tests/kernelkit/test_fake_cupy.py holds
its signatures against the installed CuPy.
"""

import threading
from types import SimpleNamespace

import numpy as np

from tests.support.device_arrays import DeviceArray, on_device
from tests.support.emulator import DeviceFault, EmulatedKernel

# These pass to NumPy, whose signatures CuPy follows.
NUMPY_FUNCTIONS = ("isnan", "packbits", "unpackbits")
_DEFAULT_DYNAMIC_SHARED_BYTES = 48 * 1024


class CUDARuntimeError(RuntimeError):
    pass


class OutOfMemoryError(MemoryError):
    pass


class Device:
    def __init__(self, device=None):
        self.id = device or 0

    def __enter__(self):
        return self

    def __exit__(self, *args):
        pass


class Stream:
    _current = threading.local()

    def __init__(self, null=False):
        self.ptr = 0 if null else id(self)

    def __enter__(self):
        vars(self._current).setdefault("stack", []).append(self)
        return self

    def __exit__(self, *args):
        self._current.stack.pop()

    def synchronize(self):
        """Launches have ended when they return."""


def get_current_stream():
    return (getattr(Stream._current, "stack", None) or [Stream(null=True)])[-1]


class RawKernel:
    def __init__(self, cupy, source, name):
        self._cupy, self._name = cupy, name
        self._kernel = EmulatedKernel(cupy.edit(source), name, cupy.target.arch)
        self.max_dynamic_shared_size_bytes = _DEFAULT_DYNAMIC_SHARED_BYTES

    def __call__(self, grid, block, args, *, shared_mem=0):
        cupy, (blocks,), (threads,) = self._cupy, grid, block
        if not (0 < blocks < 2**31 and 0 < threads <= 1024):
            raise DeviceFault(f"no device launches {blocks} blocks of {threads} threads")
        if not shared_mem <= self.max_dynamic_shared_size_bytes <= cupy.target.shared_bytes:
            raise DeviceFault(f"the kernel may not have {shared_mem} bytes of shared memory")
        words = [_word(*pair) for pair in zip(self._kernel.parameters, args, strict=True)]
        cupy.launches.append(
            SimpleNamespace(name=self._name, blocks=blocks, stream=get_current_stream())
        )
        self._kernel.launch(blocks, threads, words, shared_mem, cupy.order, len(cupy.launches))
        for argument in args:
            if isinstance(argument, DeviceArray):
                argument.check_guards()


def _word(parameter, argument):
    if isinstance(argument, DeviceArray):
        if parameter == "p8" and argument.flags.c_contiguous:
            return argument.memory.ctypes.data
    elif isinstance(argument, np.generic):
        is_null = parameter == "p8" and argument.dtype == np.uint64 and argument == 0
        if is_null or parameter == argument.dtype.str[1:]:
            return int.from_bytes(argument.tobytes(), "little")
    raise DeviceFault(f"{argument!r} is no argument for a parameter of type {parameter}")


class FakeCupy:
    """Stands for the module. `edit` changes each kernel's source, and `launches` lists them."""

    ndarray = DeviceArray

    def __init__(self, target, order="shuffled", edit=str, memory_bytes=2**26, processors=2):
        self.target, self.order, self.edit, self.launches = target, order, edit, []
        self._device, self._memory_bytes, self._processors = Device(), memory_bytes, processors
        runtime = SimpleNamespace(
            CUDARuntimeError=CUDARuntimeError,
            driverGetVersion=lambda: 13000,
            getDeviceCount=lambda: 1,
            getDeviceProperties=self._properties,
        )
        self.cuda = SimpleNamespace(
            Device=Device,
            Stream=Stream,
            get_current_stream=get_current_stream,
            memory=SimpleNamespace(OutOfMemoryError=OutOfMemoryError),
            runtime=runtime,
        )
        for name in NUMPY_FUNCTIONS:
            setattr(self, name, on_device(getattr(np, name), self._device))

    def _properties(self, device):
        return {
            "name": b"Emulated GPU",
            "major": self.target.arch // 10,
            "minor": self.target.arch % 10,
            "sharedMemPerBlockOptin": self.target.shared_bytes,
            "totalGlobalMem": self._memory_bytes,
            "multiProcessorCount": self._processors,
        }

    def RawModule(self, code=None, *, options=()):
        return SimpleNamespace(get_function=lambda name: RawKernel(self, code, name))

    def empty(self, shape, dtype=float):
        if np.prod(shape) * np.dtype(dtype).itemsize > self._memory_bytes:
            raise OutOfMemoryError(f"Out of memory allocating {shape} of {np.dtype(dtype)}")
        return DeviceArray.of_junk(shape, dtype, self._device)

    def zeros(self, shape, dtype=float):
        array = self.empty(shape, dtype)
        array.memory[...] = 0
        return array

    def asarray(self, a, dtype=None):
        if isinstance(a, DeviceArray):
            return a.astype(dtype or a.dtype, copy=False)
        return DeviceArray(np.asarray(a, dtype), self._device).copy()

    def asnumpy(self, a):
        return a.get() if isinstance(a, DeviceArray) else np.asarray(a)

"""The part of CuPy that feclab uses, with the block emulator in place of a device.

It is stricter than CuPy, which checks nothing of a launch. tests/kernelkit/test_fake_cupy.py holds
its signatures against the installed CuPy.
"""

import threading
import weakref
from types import SimpleNamespace

import numpy as np

from tests.support.device_arrays import DeviceArray, on_device
from tests.support.emulator import DeviceFault, EmulatedKernel

# These pass to NumPy, whose signatures CuPy follows.
NUMPY_FUNCTIONS = ("isnan", "packbits", "unpackbits")
_DEFAULT_DYNAMIC_SHARED_BYTES = 48 * 1024


class CUDARuntimeError(RuntimeError):
    pass


class CUDADriverError(RuntimeError):
    pass


class OutOfMemoryError(MemoryError):
    pass


class Device:
    _current = threading.local()

    def __init__(self, device=None):
        self.id = (getattr(self._current, "stack", None) or [0])[-1] if device is None else device

    def __enter__(self):
        vars(self._current).setdefault("stack", []).append(self.id)
        return self

    def __exit__(self, *args):
        self._current.stack.pop()


class Stream:
    _current = threading.local()

    def __init__(self, null=False):
        self.ptr = 0 if null else id(self)
        self.device_id = Device().id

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
        self._cupy, self._name, self._device = cupy, name, Device().id
        self._kernel = EmulatedKernel(cupy.edit(source), name, cupy.target.arch)
        self.max_dynamic_shared_size_bytes = _DEFAULT_DYNAMIC_SHARED_BYTES

    def __call__(self, grid, block, args, *, shared_mem=0):
        cupy, (blocks,), (threads,) = self._cupy, grid, block
        if not (0 < blocks < 2**31 and 0 < threads <= 1024):
            raise DeviceFault(f"no device launches {blocks} blocks of {threads} threads")
        if not shared_mem <= self.max_dynamic_shared_size_bytes <= cupy.target.shared_bytes:
            raise DeviceFault(f"the kernel may not have {shared_mem} bytes of shared memory")
        device, stream = Device().id, get_current_stream()
        arrays = [argument for argument in args if isinstance(argument, DeviceArray)]
        if {self._device, stream.device_id, *(array.device.id for array in arrays)} != {device}:
            raise DeviceFault(f"a launch on device {device} uses what belongs to another")
        words = [_word(*pair) for pair in zip(self._kernel.parameters, args, strict=True)]
        cupy.launches.append(
            SimpleNamespace(name=self._name, blocks=blocks, stream=stream, device=device)
        )
        self._kernel.launch(blocks, threads, words, shared_mem, cupy.order, len(cupy.launches))
        for array in arrays:
            array.check_guards()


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
    """Stands for the module. `edit` changes each kernel's source, and `launches` lists them.

    Each of the `devices` has `memory_bytes`, of which other programs leave `free_bytes`.
    """

    ndarray = DeviceArray

    def __init__(
        self,
        target,
        order="shuffled",
        edit=str,
        memory_bytes=2**26,
        processors=2,
        devices=1,
        free_bytes=None,
    ):
        self.target, self.order, self.edit, self.launches = target, order, edit, []
        self._memory_bytes, self._processors = memory_bytes, processors
        self.free_bytes, self.refusals = free_bytes, 0
        self._held = [{} for _ in range(devices)]
        runtime = SimpleNamespace(
            CUDARuntimeError=CUDARuntimeError,
            driverGetVersion=lambda: 13000,
            getDeviceCount=lambda: devices,
            getDeviceProperties=self._properties,
        )
        self.cuda = SimpleNamespace(
            Device=Device,
            Stream=Stream,
            get_current_stream=get_current_stream,
            driver=SimpleNamespace(CUDADriverError=CUDADriverError),
            memory=SimpleNamespace(OutOfMemoryError=OutOfMemoryError),
            runtime=runtime,
        )
        for name in NUMPY_FUNCTIONS:
            setattr(self, name, on_device(getattr(np, name), Device(0)))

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
        size, held = np.prod(shape) * np.dtype(dtype).itemsize, self._held[Device().id]
        if size > self._memory_bytes or size + sum(held.copy().values()) > (
            self.free_bytes or np.inf
        ):
            self.refusals += 1
            raise OutOfMemoryError(f"Out of memory allocating {shape} of {np.dtype(dtype)}")
        array = DeviceArray.of_junk(shape, dtype, Device())
        block = array.memory.base
        held[id(block)] = size
        weakref.finalize(block, held.pop, id(block))
        return array

    def zeros(self, shape, dtype=float):
        array = self.empty(shape, dtype)
        array.memory[...] = 0
        return array

    def asarray(self, a, dtype=None):
        if isinstance(a, DeviceArray):
            return a.astype(dtype or a.dtype, copy=False)
        return DeviceArray(np.asarray(a, dtype), Device()).copy()

    def asnumpy(self, a):
        return a.get() if isinstance(a, DeviceArray) else np.asarray(a)

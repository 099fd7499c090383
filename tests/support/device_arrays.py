"""Arrays that behave as CuPy's do: they never mix with NumPy's."""

import numpy as np

from tests.support.emulator import DeviceFault

_GUARD_BYTES = 1024
_GUARD = 0xA5
_HARMLESS = ("shape", "dtype", "ndim", "size", "flags", "nbytes", "itemsize", "strides")


def unwrap(value):
    if isinstance(value, np.ndarray):
        raise TypeError("CuPy takes no NumPy array here")
    if isinstance(value, tuple | list):
        return type(value)(unwrap(item) for item in value)
    return value.memory if isinstance(value, DeviceArray) else value


def on_device(function, device):
    """A NumPy function for device arrays."""

    def call(*arguments, **keywords):
        result = function(*unwrap(arguments), **{k: unwrap(v) for k, v in keywords.items()})
        is_array = isinstance(result, np.ndarray | np.generic)
        return DeviceArray(np.asarray(result), device) if is_array else result

    return call


class DeviceArray(np.lib.mixins.NDArrayOperatorsMixin):
    __module__ = "cupy"

    def __init__(self, memory, device):
        self.memory, self.device = memory, device

    @classmethod
    def of_junk(cls, shape, dtype, device):
        """With a guard on each side, which `check_guards` looks at."""
        size = int(np.prod(shape)) * np.dtype(dtype).itemsize
        block = _Guarded(size + 2 * _GUARD_BYTES, np.uint8)
        block[:] = _GUARD
        inside = np.ndarray(shape, dtype, block, _GUARD_BYTES)
        junk = np.random.default_rng(size).integers(0, 256, 4099, np.uint8)
        inside.reshape(-1).view(np.uint8)[:] = np.resize(junk, size)
        return cls(inside, device)

    def check_guards(self):
        block = self.memory
        while block is not None and not isinstance(block, _Guarded):
            block = getattr(block, "base", None)
        if (
            block is not None
            and (np.r_[block[:_GUARD_BYTES], block[-_GUARD_BYTES:]] != _GUARD).any()
        ):
            raise DeviceFault("a thread wrote outside an array")

    def copy(self):
        twin = DeviceArray.of_junk(self.shape, self.dtype, self.device)
        twin.memory[...] = self.memory
        return twin

    def get(self):
        return self.memory.copy()

    def set(self, arr):
        self.memory[...] = arr

    def __array__(self, *_, **__):
        raise TypeError("Implicit conversion to a NumPy array is not allowed")

    def __array_ufunc__(self, ufunc, method, *inputs, **keywords):
        return on_device(getattr(ufunc, method), self.device)(*inputs, **keywords)

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        value = getattr(self.memory, name)
        return value if name in _HARMLESS else on_device(value, self.device)

    def __getitem__(self, index):
        return on_device(self.memory.__getitem__, self.device)(index)

    def __setitem__(self, index, value):
        self.memory[unwrap(index)] = unwrap(value)

    def __len__(self):
        return len(self.memory)

    def __bool__(self):
        return bool(self.memory)


class _Guarded(np.ndarray):
    pass

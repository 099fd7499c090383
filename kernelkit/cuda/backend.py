"""Compiling and launching kernels through CuPy."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kernelkit.backend import Backend, BackendError, OutOfMemory, Tile, checked_rows, kernel_of
from kernelkit.kernel import Kernel, Recipe, Rows, Scalar, Stage
from kernelkit.once import Once
from kernelkit.targets import CudaTarget

# CuPy adds the architecture and -ftz=true.
OPTIONS = ("--std=c++17", "--fmad=false")
_WORKSPACE_SHARE = 8  # of the device's memory, one launch takes at most 1/8
_BLOCKS_PER_PROCESSOR = 32
_CHECKED_FRAMES = 5


def unavailable() -> str | None:
    """Why there is no CUDA back end on this machine, if there is none."""
    try:
        import cupy
    except ImportError:
        return "CuPy is not installed; install feclab with the extra cuda12 or cuda13"
    runtime = cupy.cuda.runtime
    try:
        if runtime.driverGetVersion() == 0:
            return "there is no NVIDIA driver"
        return None if runtime.getDeviceCount() else "there is no NVIDIA device"
    except runtime.CUDARuntimeError as error:
        return f"CUDA does not start ({error})"


def device_count() -> int:
    import cupy

    return int(cupy.cuda.runtime.getDeviceCount())


class CudaBackend:
    """One GPU. `reference` is the CPU back end against which each kernel is first checked."""

    name = "cuda"
    default_threads = 2  # one queues a batch while the other waits for its own

    def __init__(self, reference: Backend, index: int = 0) -> None:
        import cupy

        self._cupy, self._index, self._reference = cupy, index, reference
        facts = cupy.cuda.runtime.getDeviceProperties(index)
        self.target = CudaTarget(
            10 * facts["major"] + facts["minor"], facts["sharedMemPerBlockOptin"]
        )
        self.device = f"{facts['name'].decode()}, {self.target.name}"
        if cupy.cuda.runtime.getDeviceCount() > 1:
            self.device = f"GPU {index}: {self.device}"
        self.tile_bytes = facts["totalGlobalMem"] // 16
        self._workspace_bytes = facts["totalGlobalMem"] // _WORKSPACE_SHARE
        self._most_blocks = facts["multiProcessorCount"] * _BLOCKS_PER_PROCESSOR
        self._functions: Once[Any] = Once()
        self._checked: Once[None] = Once()
        self._thread = threading.local()

    @contextmanager
    def _stream(self) -> Iterator[Any]:
        """The caller's stream, so that the kernels follow whatever fills their arrays.

        In place of the default stream each host thread has one of its own, so that one thread's
        batch is queued while another's runs. That one blocks, and so follows the default stream.
        """
        cuda = self._cupy.cuda
        try:
            with cuda.Device(self._index):
                if not hasattr(self._thread, "stream"):
                    self._thread.stream = cuda.Stream()
                current = cuda.get_current_stream()
                with current if current.ptr else self._thread.stream as stream:
                    yield stream
        except cuda.memory.OutOfMemoryError as error:
            raise OutOfMemory(f"{self.device} is out of memory: {error}") from error
        except (cuda.runtime.CUDARuntimeError, cuda.driver.CUDADriverError) as error:
            raise BackendError(f"{self.device} has failed: {error}") from error

    def load(self, recipe: Recipe) -> Kernel:
        kernel = kernel_of(recipe, self.target)
        with self._stream():
            self._function(kernel)
        return kernel

    def zeros(self, shape: tuple[int, ...], dtype: DTypeLike) -> Any:
        with self._stream():
            return self._cupy.zeros(shape, dtype)

    def to_host(self, array: Any) -> NDArray[Any]:
        with self._stream():
            return np.asarray(self._cupy.asnumpy(array))

    def run(self, stages: Sequence[Stage], frames: int, tile: int | None = None) -> None:
        tile = min(tile or frames, frames)
        with self._stream() as stream:
            for first in range(0, frames, max(tile, 1)):
                count = min(tile, frames - first)
                for stage in stages:
                    kernel = kernel_of(stage.recipe, self.target)
                    values = {
                        name: _for_tile(name, kind, stage.values[name], first, count)
                        for name, kind in kernel.arguments.items()
                    }
                    self._check_once(Stage(stage.recipe, values), kernel, count)
                    self._launch(kernel, values, count)
            stream.synchronize()

    def _function(self, kernel: Kernel) -> Any:
        def build() -> Any:
            try:
                module = self._cupy.RawModule(code=kernel.source, options=OPTIONS)
                function = module.get_function(kernel.name)
            except Exception as error:  # CuPy has no common base for what can fail here
                raise BackendError(f"CuPy could not compile {kernel.name}: {error}") from error
            function.max_dynamic_shared_size_bytes = kernel.placement.shared_bytes
            return function

        return self._functions.get(kernel.source, build)

    def _launch(self, kernel: Kernel, values: dict[str, Any], frames: int) -> None:
        layout, placement = kernel.layout, kernel.placement
        blocks = -(-frames // layout.frames)
        if placement.workspace_bytes:
            room = max(self._workspace_bytes // placement.workspace_bytes, 1)
            blocks = min(blocks, room, self._most_blocks)
        workspace = self._cupy.empty((max(blocks * placement.workspace_bytes, 1),), np.uint8)
        arguments = [np.uint64(0) if value is None else value for value in values.values()]
        self._function(kernel)(
            (blocks,),
            (layout.workers * layout.slices,),
            (*arguments, np.int32(frames), workspace),
            shared_mem=placement.shared_bytes,
        )

    def _check_once(self, stage: Stage, kernel: Kernel, frames: int) -> None:
        """Run a few frames of the kernel's first real input on both back ends, on copies."""

        def check() -> None:
            count = min(frames, _CHECKED_FRAMES)
            arrays = [
                name
                for name, kind in kernel.arguments.items()
                if isinstance(kind, Rows) and stage.values[name] is not None
            ]
            here = {**stage.values, **{name: stage.values[name][:count].copy() for name in arrays}}
            there = {**stage.values, **{name: self.to_host(here[name]).copy() for name in arrays}}
            self._launch(kernel, here, count)
            self._reference.run([Stage(stage.recipe, there)], count)
            for name in arrays:
                got, expected = self.to_host(here[name]), there[name]
                tolerance = 1e-5 if got.dtype.kind == "f" else 0
                if not np.allclose(got, expected, tolerance, tolerance, equal_nan=True):
                    raise BackendError(
                        f"the kernel {kernel.name} gives other {name} on {self.device} than on the"
                        " CPU, so this GPU's results cannot be trusted; use --backend cpu"
                    )

        self._checked.get(kernel.source, check)


def _for_tile(name: str, kind: Scalar | Rows, value: Any, first: int, count: int) -> Any:
    if isinstance(kind, Scalar):
        return kind.dtype(value + first if kind.counts_frames else value)
    if value is None:
        return None
    rows = checked_rows(name, kind, value, first + count, count)
    return rows if isinstance(value, Tile) else rows[first:]

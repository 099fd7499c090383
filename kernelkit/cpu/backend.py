"""Loading kernel libraries with ctypes, and running stages in one native call."""

import ctypes
import os
import platform
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kernelkit.backend import BackendError, Tile, checked_rows, kernel_of
from kernelkit.cpu import compiler
from kernelkit.kernel import Kernel, Recipe, Scalar, Stage
from kernelkit.once import Once
from kernelkit.targets import CpuTarget

_MOST_ARGUMENTS = 16
_ALIGNMENT = 64
_libraries: Once[ctypes.CDLL] = Once()


class _NativeStage(ctypes.Structure):
    """kk::Stage of runtime.hpp."""

    _fields_ = (
        ("entry", ctypes.c_void_p),
        ("workspace", ctypes.c_void_p),
        ("words", ctypes.c_uint64 * _MOST_ARGUMENTS),
        ("steps", ctypes.c_uint64 * _MOST_ARGUMENTS),
    )


class CpuBackend:
    name = "cpu"
    tile_bytes = 160 * 1024

    def __init__(self, target: CpuTarget) -> None:
        self.target = target
        self.device = f"{_processor()}, {target.name}"
        own_cores = getattr(os, "sched_getaffinity", None)
        self.default_threads = len(own_cores(0)) if own_cores else os.cpu_count() or 1

    def load(self, recipe: Recipe) -> Kernel:
        kernel = kernel_of(recipe, self.target)
        self._library(kernel)
        return kernel

    def zeros(self, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
        size = int(np.prod(shape)) * np.dtype(dtype).itemsize
        raw = np.zeros(size + _ALIGNMENT, np.uint8)
        start = -raw.ctypes.data % _ALIGNMENT
        return raw[start : start + size].view(dtype).reshape(shape)

    def to_host(self, array: NDArray[Any]) -> NDArray[Any]:
        return array

    def run(self, stages: Sequence[Stage], frames: int, tile: int | None = None) -> None:
        tile = min(tile or frames, frames)
        kernels = [kernel_of(stage.recipe, self.target) for stage in stages]
        # Stages run one after the other and keep no state, so they can share one workspace.
        workspace = self.zeros((max(k.placement.workspace_bytes for k in kernels),), np.uint8)
        native = (_NativeStage * len(stages))()
        for slot, stage, kernel in zip(native, stages, kernels, strict=True):
            slot.entry = ctypes.cast(self._library(kernel)[kernel.name], ctypes.c_void_p)
            slot.workspace = workspace.ctypes.data
            for index, (name, kind) in enumerate(kernel.arguments.items()):
                value = stage.values[name]
                if isinstance(kind, Scalar):
                    slot.words[index] = int.from_bytes(np.array(value, kind.dtype).data, "little")
                    slot.steps[index] = kind.counts_frames
                elif value is not None:
                    rows = checked_rows(name, kind, value, frames, tile)
                    slot.words[index] = rows.ctypes.data
                    slot.steps[index] = 0 if isinstance(value, Tile) else rows[:1].nbytes
        run_tiles = self._library(kernels[0]).run_tiles
        run_tiles(native, len(stages), ctypes.c_int64(frames), ctypes.c_int64(tile))

    def _library(self, kernel: Kernel) -> ctypes.CDLL:
        def load() -> ctypes.CDLL:
            path = compiler.build(kernel.source, compiler.target_flags(self.target))
            try:
                return ctypes.CDLL(str(path))
            except OSError as error:  # as on a file system that is mounted noexec
                raise BackendError(f"cannot load a kernel ({error}); {compiler.ADVICE}") from error

        return _libraries.get((self.target, kernel.source), load)


def _processor() -> str:
    try:
        with Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
            return next(line for line in lines if "model name" in line).split(":", 1)[1].strip()
    except (OSError, StopIteration):
        return platform.processor() or platform.machine()

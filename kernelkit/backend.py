"""What the two back ends have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kernelkit.kernel import Kernel, Recipe, Rows, Stage
from kernelkit.targets import Target


class BackendError(RuntimeError):
    """A back end cannot run. The message is meant for the user."""


class OutOfMemory(BackendError):
    """The device has no room for these frames. Fewer may fit."""


@dataclass(frozen=True)
class Tile:
    """Rows that hold one tile, and are used again for the next."""

    rows: Any


class Backend(Protocol):
    """Arrays are NumPy's on the CPU and CuPy's on a GPU."""

    name: str
    device: str
    default_threads: int  # host threads that keep it busy
    tile_bytes: int  # what the rows of a tile should take, unless one group needs more

    @property
    def target(self) -> Target: ...

    def load(self, recipe: Recipe) -> Kernel:
        """Compile the kernel, or take it from the cache."""

    def zeros(self, shape: tuple[int, ...], dtype: DTypeLike) -> Any: ...

    def to_host(self, array: Any) -> NDArray[Any]: ...

    def run(self, stages: Sequence[Stage], frames: int, tile: int | None = None) -> None:
        """Run all stages on `tile` frames, then on the next, until `frames` are done."""


@lru_cache(maxsize=512)
def kernel_of(recipe: Recipe, target: Target) -> Kernel:
    return recipe.kernel(target)


def checked_rows(name: str, kind: Rows, value: Any, frames: int, tile: int) -> Any:
    """The array of a Rows argument. Neither ctypes nor CuPy checks what a kernel is given."""
    array, least = (value.rows, tile) if isinstance(value, Tile) else (value, frames)
    fits = array.ndim == 2 and array.shape[0] >= least and array.shape[1] == kind.stride
    if not (fits and array.dtype == kind.dtype and array.flags.c_contiguous):
        raise TypeError(
            f"{name} should be contiguous {np.dtype(kind.dtype)} of shape ({least}, {kind.stride})"
            f", not {array.dtype} of shape {array.shape}"
        )
    return array

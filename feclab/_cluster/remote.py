"""What runs on a Dask worker, and how a task travels there."""

import io
import pickle
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import feclab
from channels import Snr
from fec._spec import Identified
from feclab._runner.devices import Devices
from feclab._tally import Tally
from feclab._task import Task
from kernelkit import BackendError, select_backends

KEPT_TASKS = 512

_tasks: OrderedDict[tuple[str, str], Task] = OrderedDict()
_lock = threading.Lock()


@dataclass(frozen=True)
class _Call:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def call(function: Callable[..., Any], *arguments: Any) -> bytes:
    """Bytes for which `pickle.loads` returns `function(*arguments)`.

    A Dask scheduler unpickles whatever is submitted. It leaves bytes alone, and so needs no feclab.
    """
    return pickle.dumps(_Call(function, arguments))


class _Packer(pickle.Pickler):
    """Leaves out cached properties, so that the worker works out each digest for itself."""

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, Identified):
            return NotImplemented
        state = {
            name: part
            for name, part in vars(value).items()
            if not isinstance(getattr(type(value), name, None), cached_property)
        }
        return object.__new__, (type(value),), state


def packed(task: Task) -> bytes:
    _Packer(file := io.BytesIO()).dump(task)
    return file.getvalue()


@cache
def _devices(backend: str) -> Devices:
    return Devices(select_backends(backend))


def greet(version: str, backend: str, threads: int) -> int:
    """How many of the worker's threads are of use."""
    _require_version(version)
    devices = _devices(backend)
    return threads if devices.name == "cpu" else min(threads, devices.threads)


def prepare(version: str, backend: str, key: str, parcel: bytes) -> int:
    """Keep a task, and compile it. Returns the multiple of frames that wastes no lanes."""
    _require_version(version)
    task = pickle.loads(parcel)
    if task.key != key:
        raise BackendError("its kernels have another revision; install the same feclab everywhere")
    granule = _devices(backend).prepare(task)
    with _lock:
        _tasks[version, key] = task
        if len(_tasks) > KEPT_TASKS:
            _tasks.popitem(last=False)
    return granule


def simulate(
    version: str, backend: str, keys: Sequence[str], snr: Snr, first: int, count: int
) -> tuple[list[Tally], float] | None:
    """The tallies and the seconds that they took, or None if a task has to be prepared again."""
    with _lock:
        if any((version, key) not in _tasks for key in keys):
            return None
        for key in keys:
            _tasks.move_to_end((version, key))
        tasks = [_tasks[version, key] for key in keys]
    start = time.perf_counter()
    tallies = _devices(backend).simulate(tasks, snr, first, count)
    return tallies, time.perf_counter() - start


def _require_version(version: str) -> None:
    if version != feclab.__version__:
        raise BackendError(
            f"it has feclab {feclab.__version__}, not {version}; install the same feclab everywhere"
        )

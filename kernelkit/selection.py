"""Choosing a back end, and saying what the machine offers."""

import os
from collections.abc import Sequence
from functools import cache
from typing import Any

from kernelkit.backend import Backend, BackendError
from kernelkit.cpu import compiler
from kernelkit.cpu.backend import CpuBackend
from kernelkit.cuda import backend as cuda
from kernelkit.targets import cpu_targets


def select_backend(name: str = "auto") -> Backend:
    """`cpu`, `cuda`, or `auto`, which takes a GPU where there is one."""
    if name not in ("auto", "cpu", "cuda"):
        raise BackendError(f"unknown back end {name}; the choices are auto, cpu and cuda")
    if name != "cpu":
        reason = cuda.unavailable()
        if reason is None:
            return _gpu(0)
        if name == "cuda":
            raise BackendError(f"the cuda back end cannot run: {reason}")
    return _cpu(os.environ.get("FECLAB_VECTOR_UNIT", ""))


def select_backends(name: str = "auto", gpus: Sequence[int] | None = None) -> list[Backend]:
    """The same, but with every GPU, or with those whose indices are in `gpus`."""
    if gpus is not None and name == "cpu":
        raise BackendError("GPUs are chosen, but the back end is cpu; leave one of the two out")
    first = select_backend("cuda" if gpus is not None and name == "auto" else name)
    if first.name == "cpu":
        return [first]
    present = range(cuda.device_count())
    if absent := [index for index in gpus or () if index not in present]:
        known = "; ".join(_gpu(index).device for index in present)
        raise BackendError(f"there is no GPU {absent[0]}; counting from 0, there are: {known}")
    return [_gpu(index) for index in dict.fromkeys(gpus or present)]


def backend_for(array: Any) -> Backend:
    """The GPU that holds a CuPy array, and the CPU for anything else."""
    if type(array).__module__.partition(".")[0] == "cupy":
        return _gpu(array.device.id)
    return select_backend("cpu")


@cache
def _cpu(unit: str) -> CpuBackend:
    targets = {target.name: target for target in cpu_targets()}
    if unit and unit not in targets:
        raise BackendError(f"FECLAB_VECTOR_UNIT is {unit}, but this CPU has {', '.join(targets)}")
    return CpuBackend(targets[unit] if unit else cpu_targets()[0])


@cache
def _gpu(index: int) -> Backend:
    return cuda.CudaBackend(select_backend("cpu"), index)


def machine_report() -> list[tuple[str, str]]:
    cpu, reason = select_backend("cpu"), cuda.unavailable()
    gpus = [f"none: {reason}"] if reason else [gpu.device for gpu in select_backends("cuda")]
    return [
        ("CPU", f"{cpu.device}, {cpu.default_threads} threads"),
        ("Vector units", ", ".join(target.name for target in cpu_targets())),
        ("Compiler", " ".join(compiler.command())),
        ("Kernel cache", str(compiler.cache_folder())),
        *(("GPU", gpu) for gpu in gpus),
    ]

"""What a kernel is compiled for: a CPU's vector unit, or a GPU architecture."""

import platform
from dataclasses import dataclass
from functools import cache

import numpy as np


@dataclass(frozen=True)
class CpuTarget:
    name: str
    vector_bytes: int
    byte_reach: int  # the bytes among which one instruction can permute
    features: tuple[str, ...]  # Clang's names


@dataclass(frozen=True)
class CudaTarget:
    arch: int  # 86 for sm_86
    shared_bytes: int  # the most that one block may have

    @property
    def name(self) -> str:
        return f"sm_{self.arch}"


@dataclass(frozen=True)
class ScalarTarget:
    """One frame at a time in standard C++, for export."""

    name: str = "scalar"


Target = CpuTarget | CudaTarget | ScalarTarget

_SSE4 = ("ssse3", "sse4.1", "sse4.2", "popcnt")
_AVX2 = (*_SSE4, "avx", "avx2", "fma", "bmi", "bmi2", "lzcnt")
_AVX512 = (*_AVX2, "avx512f", "avx512bw", "avx512dq", "avx512vl")
_VBMI = (*_AVX512, "avx512vbmi", "avx512vbmi2", "avx512vpopcntdq", "gfni")

# Each x86 target, with the names under which NumPy's releases report that it can run.
_X86 = (
    (CpuTarget("avx512-vbmi", 64, 64, _VBMI), {"AVX512_ICL"}),
    (CpuTarget("avx512", 64, 16, _AVX512), {"X86_V4", "AVX512_SKX"}),
    (CpuTarget("avx2", 32, 16, _AVX2), {"X86_V3", "AVX2"}),
    (CpuTarget("sse4", 16, 16, _SSE4), {"X86_V2", "SSE42"}),
)
NEON = CpuTarget("neon", 16, 16, ())
_GENERIC = CpuTarget("generic", 16, 16, ())

# The architectures that the tests compile for, with NVIDIA's limits.
CUDA_TARGETS = (
    CudaTarget(75, 64 * 1024),
    CudaTarget(80, 163 * 1024),
    CudaTarget(86, 99 * 1024),
    CudaTarget(90, 227 * 1024),
    CudaTarget(120, 99 * 1024),
)


@cache
def cpu_targets() -> tuple[CpuTarget, ...]:
    """The targets that this CPU runs, best first."""
    if platform.machine().lower() in ("arm64", "aarch64"):
        return (NEON,)
    report = np.show_config(mode="dicts")["SIMD Extensions"]
    offered = {*report.get("baseline", ()), *report.get("found", ())}
    for best, (_, names) in enumerate(_X86):
        if names & offered:
            return tuple(target for target, _ in _X86[best:])
    return (_GENERIC,)

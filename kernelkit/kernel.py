"""A kernel's declaration, from which every target derives its source and its calls."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from kernelkit.layout import WARP, LaneType, Layout
from kernelkit.source import Constant, definitions, join_headers
from kernelkit.targets import CpuTarget, CudaTarget, ScalarTarget, Target

_C_TYPES = {"int32": "i32", "uint32": "u32", "uint64": "u64", "float32": "float"}
_STATIC_SHARED_BYTES = 256  # what the team keeps for itself
_LEAST_WARPS = 8  # a small block leaves shared memory for others, up to this many warps in all
_MOST_REGISTERS = 65536  # of one block
_WORKING_REGISTERS = 64  # what a thread needs besides its private arrays


def soft_stride(count: int) -> int:
    """The floats in a row of `count` soft values. Kernels read and write whole chunks of 64."""
    return -(-count // 64) * 64


def packed_stride(count: int) -> int:
    """The 32-bit words in a row of `count` packed bits. Bit i is bit i % 32 of word i // 32."""
    return -(-count // 512) * 16


@dataclass(frozen=True)
class Scalar:
    """An argument given by value. One that `counts_frames` is the index of the first frame."""

    dtype: type[np.generic]
    counts_frames: bool = False

    @property
    def c_type(self) -> str:
        return _C_TYPES[np.dtype(self.dtype).name]


@dataclass(frozen=True)
class Rows:
    """An argument with a row of `stride` values for each frame. None passes a null pointer.

    If it is `pooled`, all frames share the first row of a tile, and add into it.
    """

    dtype: type[np.generic]
    stride: int = 1
    written: bool = False
    pooled: bool = False

    @property
    def c_element(self) -> str:
        return ("" if self.written else "const ") + _C_TYPES[np.dtype(self.dtype).name]

    @property
    def c_type(self) -> str:
        return self.c_element + "*"


@dataclass(frozen=True)
class Array:
    """State that outlives a phase: `count` lanes, for each of `items` items if it is private."""

    lane: LaneType
    count: int
    items: int | None = None


def ring_array(layout: Layout, lane: LaneType, z: int, columns: int) -> Array:
    """The memory of a `kk::Rings`."""
    count = columns * z // layout.ring_rows
    if isinstance(layout.target, CpuTarget):
        line_bytes = (columns * z + 2 * z + 128) * lane.element_bytes
        count += -(-line_bytes // layout.target.vector_bytes)
    return Array(lane, count)


@dataclass(frozen=True)
class Placement:
    """Where the state lies: each array's C++ type and initializer, and the bytes for one team."""

    members: Mapping[str, tuple[str, str]]
    shared_bytes: int
    workspace_bytes: int


@dataclass(frozen=True, eq=False)
class Kernel:
    """The headers define `run(team, state, args)`, which handles one group of frames."""

    name: str
    layout: Layout
    headers: tuple[str, ...]
    arguments: Mapping[str, Scalar | Rows]
    constants: Mapping[str, Constant] = field(default_factory=dict)
    state: Mapping[str, Array] = field(default_factory=dict)

    @cached_property
    def placement(self) -> Placement:
        """On a GPU, arrays take registers and shared memory in the order of their declaration."""
        layout, target = self.layout, self.layout.target
        registers = room = 0
        if isinstance(target, CudaTarget):
            threads = layout.workers * layout.slices
            registers = min(255, _MOST_REGISTERS // threads) - _WORKING_REGISTERS
            share = min(-(-threads // WARP), _LEAST_WARPS)
            room = target.shared_bytes * share // _LEAST_WARPS - _STATIC_SHARED_BYTES
        used = {"shared": 0, "workspace": 0}
        members = {}
        for name, array in self.state.items():
            if array.items == layout.workers and array.count <= registers:
                registers -= array.count
                members[name] = (f"kk::Registers<{array.lane.name}, {array.count}>", "{}")
                continue
            size = -(-self._lane_bytes(array.lane) * array.count * (array.items or 1) // 128) * 128
            memory = "shared" if used["shared"] + size <= room else "workspace"
            kind = f"Private<{array.lane.name}, {array.items}>"
            kind = kind if array.items else f"Shared<{array.lane.name}>"
            members[name] = (f"kk::{kind}", f"{{{memory} + {used[memory]}}}")
            used[memory] += size
        return Placement(members, used["shared"], used["workspace"])

    def _lane_bytes(self, lane: LaneType) -> int:
        target = self.layout.target
        if isinstance(target, CpuTarget):
            return target.vector_bytes if lane.count is None else lane.count * lane.element_bytes
        return lane.element_bytes * lane.packed * self.layout.slices

    @cached_property
    def source(self) -> str:
        layout, target = self.layout, self.layout.target
        shape: dict[str, Constant] = {"kGroupFrames": layout.frames}
        if isinstance(target, CpuTarget):
            shape |= {"kVectorBytes": target.vector_bytes, "kByteReach": target.byte_reach}
            shape |= {"kRingRows": layout.ring_rows}
            folder, template = "cpu", _CPU
        elif isinstance(target, ScalarTarget):
            folder, template = "scalar", _SCALAR
        else:
            shape |= {"kWorkers": layout.workers, "kSlices": layout.slices}
            folder, template = "cuda", _CUDA
        members, arguments = self.placement.members, self.arguments
        text = template.format(
            name=self.name,
            shape=definitions(shape),
            body=_BODY.format(
                constants=definitions(self.constants),
                arguments=" ".join(f"{_member(kind)} {name};" for name, kind in arguments.items()),
                members=" ".join(f"{kind} {name};" for name, (kind, _) in members.items()),
                includes="".join(f'#include "{header}"\n' for header in self.headers),
                parameters="".join(f"{kind.c_type} {name}, " for name, kind in arguments.items()),
                values=", ".join(_for_group(name, kind) for name, kind in arguments.items()),
                places=", ".join(place for _, place in members.values()),
            ),
            parameters="".join(f"{kind.c_type} {name}, " for name, kind in arguments.items()),
            names="".join(f"{name}, " for name in arguments),
            words="".join(
                f"kk::argument<{kind.c_type}>(words[{index}]), "
                for index, kind in enumerate(arguments.values())
            ),
            workspace_bytes=self.placement.workspace_bytes,
        )
        return join_headers(text, folder)


def _member(kind: Scalar | Rows) -> str:
    return f"kk::Rows<{kind.c_element}>" if isinstance(kind, Rows) else kind.c_type


def _for_group(name: str, kind: Scalar | Rows) -> str:
    if isinstance(kind, Rows) and kind.pooled:
        return f"{{{name}, 0}}"
    if isinstance(kind, Rows):
        return f"{{{name} ? {name} + i64(first) * {kind.stride} : nullptr, {kind.stride}}}"
    return f"{name} + first" if kind.counts_frames else name


class Recipe(Hashable, Protocol):
    """A frozen value that can give its kernel for any target."""

    def kernel(self, target: Target) -> Kernel: ...


@dataclass(frozen=True)
class Stage:
    """A kernel with the values of its arguments."""

    recipe: Recipe
    values: Mapping[str, Any]


_BODY = """\
#include "kernelkit/target/team.hpp"
#include "kernelkit/target/maps.hpp"
namespace {{
{constants}
struct Args {{ {arguments} }};
struct State {{ {members} }};
}}
{includes}
static inline void run_group({parameters}int first, int frames, [[maybe_unused]] char* shared,
                             char* workspace) {{
  const kk::Team team{{frames - first < kGroupFrames ? frames - first : kGroupFrames}};
  State state{{{places}}};
  run(team, state, Args{{{values}}});
}}
"""

_CPU = """\
{shape}
#pragma clang attribute push(__attribute__((always_inline)), apply_to = function)
{body}
#pragma clang attribute pop
#include "kernelkit/cpu/runtime.hpp"
KK_EXPORT void {name}(const u64* words, int frames, char* __restrict workspace) {{
  for (int first = 0; first < frames; first += kGroupFrames) {{
    run_group({words}first, frames, nullptr, workspace);
  }}
}}
"""

# Nothing is visible outside, so that several kernels can be linked into one program.
_SCALAR = """\
#include <cstring>
#if defined(__clang__)  // not every kernel uses every primitive
#pragma clang diagnostic ignored "-Wunused-const-variable"
#pragma clang diagnostic ignored "-Wunused-function"
#pragma clang diagnostic ignored "-Wunneeded-internal-declaration"
#endif
namespace {{
{shape}
{body}
}}  // namespace
"""

_CUDA = """\
{shape}
{body}
extern __shared__ __align__(16) char shared[];
extern "C" __global__ void __launch_bounds__(kk::kThreads, 1)
{name}({parameters}int frames, char* __restrict__ workspace) {{
  workspace += i64(blockIdx.x) * {workspace_bytes};
  for (int first = blockIdx.x * kGroupFrames; first < frames; first += gridDim.x * kGroupFrames) {{
    run_group({names}first, frames, shared, workspace);
  }}
}}
"""

"""Print what the compiler tells of the workloads' CUDA kernels. It needs no GPU.

Usage: python scripts/cuda_table.py [sm_86 ...]. docs/gpu.md explains the columns.
"""

import sys
from typing import Any

from feclab._link import recipes
from kernelkit.cuda.listing import Instruction, instructions, loops
from kernelkit.cuda.offline import Binary, compile_offline
from kernelkit.kernel import Recipe
from kernelkit.layout import WARP
from kernelkit.targets import CUDA_TARGETS, CudaTarget
from scripts.benchmarks.workloads import WORKLOADS

# What one multiprocessor holds: warps, blocks, and KiB of shared memory.
_RESIDENT = {
    75: (32, 16, 64),
    80: (64, 32, 164),
    86: (48, 16, 100),
    90: (64, 32, 228),
    120: (48, 24, 100),
}
_PARTITIONS, _PARTITION_REGISTERS = 4, 16384


def resident_warps(binary: Binary, target: CudaTarget) -> int:
    most_warps, most_blocks, shared_kib = _RESIDENT[target.arch]
    warps = -(-binary.threads // WARP)
    by_registers = _PARTITIONS * (_PARTITION_REGISTERS // (WARP * -(-binary.registers // 8) * 8))
    block_bytes = max(binary.shared_bytes + 1024 * (target.arch >= 80), 1)
    blocks = min(min(most_warps, by_registers) // warps, 1024 * shared_kib // block_bytes)
    return warps * min(blocks, most_blocks)


def _stores(code: list[Instruction]) -> int:
    return sum(instruction.name.startswith("STS") for instruction in code)


def loop_cost(binary: Binary) -> float | None:
    """Instructions for each edge and frame of an iteration, or for each trellis step and frame."""
    kernel, found = binary.kernel, loops(instructions(binary.listing))
    constants: Any = kernel.constants
    thread_frames = kernel.layout.frames // kernel.layout.slices
    if kernel.name == "decode_ldpc":
        edges = len(constants["kShift"])
        # The iteration is the shortest loop that writes each edge's posterior. A kernel that takes
        # its layers from a table has no such loop.
        lengths = [len(loop) for loop in found if _stores(loop) >= edges]
        return min(lengths) / edges / thread_frames if lengths else None
    if kernel.name == "decode_turbo":
        # The recursions, one of each kind of run, are the most deeply nested loops.
        deepest = sorted(found, key=lambda loop: -sum(loop[0] in other for other in found))
        recursions = deepest[: constants["kKinds"].bit_count()]
        return sum(map(len, recursions)) / thread_frames
    return None


def row(workload: str, recipe: Recipe, target: CudaTarget) -> list[object]:
    binary = compile_offline(recipe.kernel(target))
    cost, warps = loop_cost(binary), resident_warps(binary, target)
    return [
        workload,
        f"`{binary.kernel.name}`",
        "" if cost is None else f"{cost:.1f}",
        len(instructions(binary.listing)),
        f"{binary.threads} / {binary.kernel.layout.frames}",
        binary.registers,
        binary.spill_bytes,
        binary.shared_bytes,
        binary.kernel.placement.workspace_bytes,
        f"{warps / _RESIDENT[target.arch][0]:.0%}",
    ]


def main() -> None:
    targets = {target.name: target for target in CUDA_TARGETS}
    if unknown := set(sys.argv[1:]) - set(targets):
        sys.exit(f"unknown architecture {', '.join(unknown)}; the choices are {', '.join(targets)}")
    titles = ["Workload", "Kernel", "Loop", "Instructions", "Threads / frames", "Registers"]
    titles += ["Spills", "Shared", "Workspace", "Occupancy"]
    for name in sys.argv[1:] or targets:
        print(f"\n{name}\n\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|")
        seen: set[Recipe] = set()
        for workload, settings in WORKLOADS.items():
            for recipe in recipes(settings.task):
                if recipe not in seen:
                    seen.add(recipe)
                    cells = row(workload, recipe, targets[name])
                    print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print("\nA tile of frames takes one launch of each of its five kernels.")


if __name__ == "__main__":
    main()

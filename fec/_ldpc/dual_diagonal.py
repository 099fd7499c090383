"""The encoder of WiMAX, WiFi and codes like them, which sums rotated columns."""

from collections import Counter

import numpy as np

from fec._ldpc.graph import Block, Graph
from fec._spec import CodeSpec
from kernelkit import layout
from kernelkit.kernel import Array, Kernel
from kernelkit.source import Constant
from kernelkit.targets import Target

_LEAST_Z = 24
_LONGEST = 4096

# A column, and the rotated columns whose sum it is.
Assignment = tuple[int, list[Block]]


def kernel(code: CodeSpec, z: int, program: list[Assignment], target: Target) -> Kernel:
    terms = [term for _, sources in program for term in sources]
    line_words = (1 + max(column for column, _ in program)) * z // 32 + 3
    constants: dict[str, Constant] = {
        "kZ": z,
        "kMessageBits": code.k,
        "kSentBits": code.n,
        "kLineWords": line_words,
        "kAssignments": len(program),
        "kTarget": [column for column, _ in program],
        "kFirstTerm": np.cumsum([0] + [len(sources) for _, sources in program]),
        "kTermColumn": [column for column, _ in terms],
        "kTermShift": [shift for _, shift in terms],
    }
    return Kernel(
        "encode_ldpc",
        layout.frames_across_lanes(target, layout.U32),
        ("fec/_ldpc/dual_diagonal.hpp",),
        code.arguments,
        constants,
        {"line": Array(layout.U32, line_words)},
    )


def program_of(graph: Graph, k: int) -> list[Assignment] | None:
    """Solve H for the parity columns, if the code is short and they are dual-diagonal.

    Each layer's message part is summed into a spare column past the word's end. The sum of all
    layers leaves one parity column, and from there each layer has one unknown in turn.
    """
    message_columns, rest = divmod(k, graph.z)
    is_short = graph.z >= _LEAST_Z and graph.columns * graph.z <= _LONGEST
    if rest or not is_short or graph.absent:
        return None
    program: list[Assignment] = []
    equations = []
    for index, layer in enumerate(graph.layers):
        spare = graph.columns + index
        program.append((spare, [block for block in layer if block[0] < message_columns]))
        equations.append([(spare, 0), *(block for block in layer if block[0] >= message_columns)])
    counts = Counter(block for equation in equations for block in equation)
    equations.insert(0, [block for block, count in counts.items() if count % 2])

    unsolved = set(range(message_columns, graph.columns))
    for equation in equations:
        unknown = [block for block in equation if block[0] in unsolved]
        if len(unknown) == 1:
            column, shift = unknown[0]
            known = [(c, (s - shift) % graph.z) for c, s in equation if c != column]
            program.append((column, known))
            unsolved.remove(column)
    return None if unsolved else program

"""Small kernels for testing kernelkit itself."""

from dataclasses import dataclass

import numpy as np

from kernelkit import layout
from kernelkit.kernel import Kernel, Rows
from kernelkit.source import Code


@dataclass(frozen=True)
class Snippet:
    """A kernel that runs `body` on rows `x` and `y`. On a GPU it has 32 threads."""

    body: str
    x: int = 64
    y: int = 64

    def kernel(self, target):
        arguments = {"x": Rows(np.float32, self.x), "y": Rows(np.float32, self.y, written=True)}
        source = (
            '#include "kernelkit/math.hpp"\n'
            "template <class State, class Args>\n"
            "inline void run(const kk::Team& team, State&, const Args& args) {\n"
            f"using namespace kk;\n{self.body}\n}}"
        )
        constants = {"run": Code("}\n" + source + "\nnamespace {")}
        return Kernel("snippet", layout.frame_by_frame(target, 32), (), arguments, constants)

"""A formula stands for a table only where it gives every entry, in the lanes' own arithmetic."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pytest

from kernelkit import layout
from kernelkit.kernel import Stage
from kernelkit.maps import map_constants
from kernelkit.source import alias
from tests.kernelkit.recipes import Snippet
from tests.support import backend, run

SCALES = [Fraction(x) for x in ("1/8", "1/2", "0.7", "3/4", "0.8", "7/8", "15/16", "0.99")]
CASES = [(scale, nearest, size) for scale in SCALES for nearest in (0, 1) for size in (16, 128)]


def table_of(scale, nearest, size):
    return [int(scale * m + Fraction(nearest, 2)) for m in range(size)]


def formula(name, case, target, lane):
    return map_constants(name, table_of(*case), case[0], target, lane)


@dataclass(frozen=True)
class Maps:
    """Row i of y is the map of CASES[i]. A GPU takes Half2 wherever a formula holds there."""

    def kernel(self, target):
        constants, lines = {}, []
        for i, case in enumerate(CASES):
            lane = layout.integer_lanes(target, 2**20, largest_sum=128)
            lane = lane if formula("f", case, target, lane) else layout.I32
            constants |= {f"L{i}": alias(lane.name), **formula(f"f{i}", case, target, lane)}
            value = f"f{i}(splat<L{i}>(min_of(m, {case[2] - 1})))"
            lines.append(f"args.y[0][128 * {i} + m] = first_lane({value});")
        first = "lane_of(x, 0)" if target.name.startswith("sm_") else "x[0]"
        body = (
            "const auto min_of = [](int a, int b) { return a < b ? a : b; };\n"
            f"const auto first_lane = [](auto x) {{ return {first}; }};\n"
            f"team.each(128, [&](int m) {{ {' '.join(lines)} }});"
        )
        kernel = Snippet(body, y=128 * len(CASES)).kernel(target)
        return replace(kernel, constants=constants | dict(kernel.constants))


@pytest.mark.parametrize(
    "name", ["cpu", "sm_75", "sm_86", pytest.param("cuda", marks=pytest.mark.gpu)]
)
def test_every_entry(name):
    got = run(Stage(Maps(), {"x": ..., "y": ...}), 1, backend(name))["y"].reshape(-1, 128)
    for row, case in zip(got, CASES, strict=True):
        np.testing.assert_array_equal(row[: case[2]], table_of(*case), str(case))


def test_the_usual_scales_keep_two_frames_in_a_register():
    target = backend("sm_86").target
    assert all(formula("f", case, target, layout.HALF2) for case in CASES if case[2] == 16)

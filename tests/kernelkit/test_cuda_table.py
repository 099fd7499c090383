"""The cost of the workloads' CUDA kernels, as scripts/cuda_table.py counts it."""

import pytest

from scripts.benchmarks.workloads import WORKLOADS
from scripts.cuda_table import loop_cost, resident_warps
from tests.support import require_fit
from tests.support.backends import cuda_target


@pytest.mark.parametrize("name", ["sm_86", "sm_90"])
def test_workload_a_takes_at_most_ten_instructions_an_edge_and_frame(name):
    # An edge needs at least a load, a store, a difference, a minimum, a sign and a sum.
    assert 6 / 2 < loop_cost(require_fit(WORKLOADS["A"].task.decoder, name)) <= 10


@pytest.mark.parametrize("name", ["sm_86", "sm_90"])
@pytest.mark.parametrize("workload", WORKLOADS)
def test_no_workload_spills(workload, name):
    decoder = WORKLOADS[workload].task.decoder
    require_fit(decoder.code, name)
    binary = require_fit(decoder, name)
    assert resident_warps(binary, cuda_target(name)) > 0
    # A trellis step has at least 16 branches, each added in two recursions and twice for output.
    assert decoder.code.family == "ldpc" or loop_cost(binary) > 4 * 16

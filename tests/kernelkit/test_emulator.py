"""The emulator finds the faults that it is there to find."""

import re
from random import Random

import numpy as np
import pytest

from kernelkit import BackendError
from kernelkit.kernel import Stage
from tests.fec.ldpc.cases import lowered, random_soft
from tests.kernelkit.recipes import Snippet
from tests.support import backend, decode, run
from tests.support.backends import backend_on, cuda_target
from tests.support.emulator import ORDERS, DeviceFault, EmulatedKernel
from tests.support.fake_cupy import FakeCupy

SM_86 = cuda_target("sm_86")


def launch(source, *arguments, order="forward", shared_mem=0):
    """Run 32 threads on `out`, which is returned."""
    cupy = FakeCupy(SM_86, order)
    module = cupy.RawModule(
        code="extern __shared__ __align__(16) char shared[];\n"
        f'extern "C" __global__ void test(int* out, int fault) {{\n{source}\n}}'
    )
    out = cupy.zeros((32,), np.int32)
    module.get_function("test")((1,), (32,), (out, *arguments), shared_mem=shared_mem)
    return out.get()


FAULTY = """
    __shared__ int last;
    if (fault == 0) out[threadIdx.x] = last + shared[threadIdx.x];
    if (fault == 1) { last = threadIdx.x; __syncthreads(); out[threadIdx.x] = last; }
    if (fault == 2 && threadIdx.x > 0) __syncthreads();
    if (fault == 3) shared[threadIdx.x + 1] = 0;
    if (fault == 4) out[threadIdx.x + 1] = 0;
"""


def test_shared_memory_starts_as_junk():
    out = launch(FAULTY, np.int32(0), shared_mem=32)
    assert len(set(out)) > 16 and np.abs(out).min() > 1000


def test_each_order_gives_a_race_another_winner():
    winners = [launch(FAULTY, np.int32(1), order=order)[0] for order in ORDERS]
    assert winners[:2] == [31, 0] and 0 < winners[2] < 31


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        (np.int32(2), "different barriers"),
        (np.int32(3), "outside the block's shared memory"),
        (np.int32(4), "outside an array"),
        (np.int64(1), "no argument for"),
        (1, "no argument for"),
    ],
)
def test_undefined_behaviour_is_a_fault(argument, message):
    with pytest.raises(DeviceFault, match=message):
        launch(FAULTY, argument, shared_mem=32)


@pytest.mark.parametrize("order", ORDERS)
def test_a_decoder_without_the_barrier_after_a_layer_fails(order):
    def without_barrier(source):
        source, count = re.subn(r"(body\(worker\(\)\);)\s*__syncthreads\(\);", r"\1", source)
        assert count == 1
        return source

    racing = backend_on(FakeCupy(SM_86, order, edit=without_barrier))
    with pytest.raises(BackendError, match=r"decode_ldpc gives other .* use --backend cpu"):
        decode(lowered(), random_soft(Random(0), 576, 8), racing)


def test_subnormal_numbers_are_flushed_as_on_the_cpu():
    halve = Snippet("team.each(64, [&](int i) { args.y[0][i] = args.x[0][i] * 0.5f; });")
    x = np.full((1, 64), np.finfo(np.float32).tiny)
    assert not run(Stage(halve, {"x": x, "y": ...}), 1, backend("sm_86"))["y"].any()


def test_half_precision_is_numpys():
    source = """extern __shared__ __align__(16) char shared[];
    extern "C" __global__ void test(const unsigned* in, unsigned* out, int count) {
      for (int i = 0; i < count; ++i) {
        const unsigned a = in[i], b = in[count + i], c = in[2 * count + i];
        out[i] = emulated::sub_rn_f16x2(a, b);
        out[count + i] = emulated::fma_rn_f16x2(a, b, c);
        out[2 * count + i] = emulated::max_f16x2(a, b);
      }
    }"""
    given = np.random.default_rng(0).integers(0, 2**16, (3, 100_000), np.uint16).view(np.float16)
    given[~np.isfinite(given)] = 1
    got = np.zeros_like(given)
    words = [given.ctypes.data, got.ctypes.data, given.shape[1] // 2]
    EmulatedKernel(source, "test", 86).launch(1, 1, words, 0, "forward", 0)
    a, b, c = given.astype(np.float64)
    with np.errstate(over="ignore"):
        np.testing.assert_array_equal(got, np.float16([a - b, a * b + c, np.maximum(a, b)]))

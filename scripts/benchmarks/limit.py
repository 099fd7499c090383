"""How far a decoder is from the most that the CPU's vector units can do."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fec._ldpc.decoder import LdpcDecoder
from fec._spec import DecoderSpec
from fec._turbo.decoder import TurboDecoder
from kernelkit import Backend
from kernelkit.kernel import Kernel, Scalar, Stage
from kernelkit.layout import Layout
from kernelkit.targets import Target
from scripts.benchmarks.timing import seconds

_CHAINS, _STEPS = 12, 2_000_000


@dataclass(frozen=True)
class _Rate:
    def kernel(self, target: Target) -> Kernel:
        headers, arguments = ("scripts/benchmarks/rate.hpp",), {"steps": Scalar(np.int32)}
        return Kernel("rate", Layout(target, 1), headers, arguments, {"kChains": _CHAINS})


def operations_per_second(backend: Backend) -> float:
    run = partial(backend.run, [Stage(_Rate(), {"steps": _STEPS})], 1)
    return _CHAINS * _STEPS / min(seconds(run) for _ in range(30))


def work(decoder: DecoderSpec) -> tuple[str, int]:
    """The unit of a decoder's work, and how many of them half an iteration of a frame has."""
    if isinstance(decoder, TurboDecoder):
        return "trellis step", decoder.code.steps
    assert isinstance(decoder, LdpcDecoder)
    return "edge", len(decoder.code.graph.blocks) * decoder.code.graph.z // 2


def needed_operations(decoder: DecoderSpec) -> float:
    """The vector operations that the equations of min-sum or max-log-MAP take for one unit."""
    if isinstance(decoder, TurboDecoder):
        trellis, priors = decoder.trellis, decoder.routes.shape[2]
        symbols = 2**trellis.inputs
        branches, costs = trellis.states * symbols, symbols * 2**trellis.parities
        sums = priors + costs - 1 - trellis.inputs - trellis.parities
        recursion = sums + (branches - branches // costs) + (branches - trellis.states)
        # Each extrinsic takes two differences, then a magnitude, a limit, a scale and a sign.
        return float(2 * recursion + branches + (branches - symbols) + 6 * priors)
    assert isinstance(decoder, LdpcDecoder)
    degree = len(decoder.code.graph.blocks) / len(decoder.code.graph.layers)
    # A difference, a magnitude, the minima, three for the sign, the scale, a sum and its limits.
    return 2 + (3 - 4 / degree) + 3 + 2 + 2 * (not decoder.quantizer.is_float)


def lanes(decoder: DecoderSpec, backend: Backend) -> int:
    """The units of work that one vector operation serves."""
    layout = backend.load(decoder).layout
    return layout.frames * layout.ring_rows

"""The simulated link: random messages, encoder, channel, decoder and error count."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels import ChannelSettings, Snr, awgn
from fec import _families
from fec._spec import CodeSpec, DecoderSpec, Identified
from feclab._ends import ErrorCount, MessageSource, random_messages
from feclab._tally import Tally
from kernelkit import Backend, BackendError
from kernelkit.backend import Tile
from kernelkit.kernel import Recipe, Stage, packed_stride, soft_stride
from kernelkit.random import FRAME_LIMIT, Origin, Purpose

_FRAMES_PER_CALL = 2**18


@dataclass(frozen=True, eq=False)
class Task(Identified):
    """All that changes the counts of a curve, and nothing else."""

    code: CodeSpec
    channel: ChannelSettings
    decoder: DecoderSpec
    seed: int
    stream: int = 0

    def identity(self) -> Mapping[str, Any]:
        return {
            "code": self.code.digest,
            "channel": [self.channel.model, self.channel.modulation, awgn.REVISION],
            "decoder": self.decoder.digest,
            "seed": self.seed,
            "stream": self.stream,
        }

    @property
    def key(self) -> str:
        return self.digest

    def origin(self, snr: Snr) -> Origin:
        return Origin(self.seed, self.stream, snr.code)

    def noise(self, snr: Snr) -> awgn.Noise:
        rate = Fraction(self.code.k, self.code.n)
        return awgn.Noise.at(snr, rate, self.channel, self.decoder.quantizer.samples)


def _recipes(task: Task) -> list[Recipe]:
    code = task.code
    return [MessageSource(code.k), code, awgn.Awgn(code.n), task.decoder, ErrorCount(code.k)]


def prepare(task: Task, backend: Backend) -> int:
    """Compile or load the kernels. Batches of a multiple of the returned frames fill all lanes."""
    return max(backend.load(recipe).layout.frames for recipe in _recipes(task))


def _tile_frames(task: Task, backend: Backend) -> int:
    """Whole groups for the decoder, and as few idle lanes as can be for the other kernels."""
    groups = [backend.load(recipe).layout.frames for recipe in _recipes(task)]
    frames = max(backend.tile_bytes // (4 * soft_stride(task.code.n)), 1)
    widest, decoder = max(groups), backend.load(task.decoder).layout.frames
    return max(frames // widest, 1) * widest // decoder * decoder


def stages(
    task: Task, snr: Snr, first: int, count: int, backend: Backend
) -> tuple[list[Stage], int]:
    """The link's stages for `count` frames, and its tile. The last two hold the results."""
    code, tile = task.code, min(_tile_frames(task, backend), count)
    message, sent, decided = (
        Tile(backend.zeros((tile, packed_stride(bits)), np.uint32))
        for bits in (code.k, code.n, code.k)
    )
    soft = Tile(backend.zeros((tile, soft_stride(code.n)), np.float32))
    halves, errors = (backend.zeros((count, 1), np.int32) for _ in range(2))
    origin, noise = task.origin(snr), task.noise(snr)
    source, _, channel, _, counter = _recipes(task)
    link = {"sent": sent, "soft": soft, "sigma": noise.sigma, "scale": noise.scale}
    return [
        Stage(source, {"message": message, **origin.values(Purpose.MESSAGE, first)}),
        code.stage(message, sent),
        Stage(channel, link | origin.values(Purpose.NOISE, first)),
        task.decoder.stage(soft, decided, halves),
        Stage(counter, {"message": message, "decided": decided, "errors": errors}),
    ], tile


def simulate(task: Task, snr: Snr, first: int, count: int, backend: Backend) -> Tally:
    """Run `count` frames from index `first` on. The tally lists every failed frame."""
    if first < 0 or count < 0 or first + count > FRAME_LIMIT:
        raise ValueError(f"frames {first} to {first + count} are outside 0 to 2**48")
    parts = [
        _simulate_call(task, snr, start, min(_FRAMES_PER_CALL, first + count - start), backend)
        for start in range(first, first + count, _FRAMES_PER_CALL)
    ]
    if len(parts) <= 1:
        return parts[0] if parts else Tally()
    total = sum(parts, Tally())
    frames = np.concatenate([part.failed_frames for part in parts])
    bit_errors = np.concatenate([part.failed_bit_errors for part in parts])
    return Tally(total.counters, total.histograms, frames, bit_errors)


def _simulate_call(task: Task, snr: Snr, first: int, count: int, backend: Backend) -> Tally:
    link, tile = stages(task, snr, first, count, backend)
    backend.run(link, count, tile)
    halves = np.bincount(backend.to_host(link[-2].values["half_iterations"]).ravel())
    errors = backend.to_host(link[-1].values["errors"]).ravel()
    failed = np.flatnonzero(errors)
    bit_errors = errors[failed].astype(np.int64)
    counters = {
        "frames": count,
        "frame_errors": len(failed),
        "bit_errors": int(bit_errors.sum()),
        "bit_errors_squared": int(bit_errors @ bit_errors),
        "half_iterations": int(halves @ np.arange(len(halves))),
    }
    return Tally(counters, {"half_iterations": halves}, first + failed, bit_errors)


def replay(
    task: Task, snr: Snr, frames: ArrayLike, backend: Backend
) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """The messages and the soft values of any frames. The noise comes from the NumPy model."""
    code, origin = task.code, task.origin(snr)
    words = random_messages(origin, frames, code.k)
    sent = np.zeros((len(words), packed_stride(code.n)), np.uint32)
    backend.run([code.stage(words, sent)], len(words))
    message, sent_bits = (
        np.unpackbits(rows.view(np.uint8), axis=1, count=bits, bitorder="little")
        for rows, bits in ((words, code.k), (sent, code.n))
    )
    return message, awgn.transmit(sent_bits, task.noise(snr), origin, frames)


def self_test(backend: Backend) -> str:
    """Run a few frames through the kernels, and through the NumPy models."""
    from kernelkit import select_backend

    code = _families.build_code({"standard": "wimax-ldpc", "n": 576, "rate": "1/2"})
    decoder = _families.lower(code, {}, {"llr_bits": 7, "message_bits": 5, "llr_step": 0.625})
    task, snr, frames = Task(code, ChannelSettings(), decoder, seed=1), Snr("ebn0", 1500), 64
    tally = simulate(task, snr, 0, frames, backend)
    message, soft = replay(task, snr, np.arange(frames), select_backend("cpu"))
    errors = (decoder.model(soft).bits != message).sum(1)
    if not np.array_equal(tally.failed_bit_errors, errors[errors > 0]):
        raise BackendError(f"the kernels on {backend.device} disagree with the NumPy model")
    return f"{frames} frames of {code.name} equal the NumPy model"

"""The simulated link: random messages, encoder, channel, decoder and error count."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike, NDArray

from channels import ChannelSettings, Noise, Snr
from fec import _families
from feclab import _probes
from feclab._ends import ClippedCount, ErrorCount, MessageSource, random_messages
from feclab._receiver import Receiver
from feclab._tally import Tally, joined
from feclab._task import Task
from kernelkit import Backend, BackendError
from kernelkit.backend import Tile
from kernelkit.kernel import Recipe, Stage, packed_stride, soft_stride
from kernelkit.random import FRAME_LIMIT, Purpose

_FRAMES_PER_CALL = 2**18
_MOST_TILES_OF_SOFT = 8  # what the encoder's group may take, before it runs in a pass of its own
_BITS_PER_PASS = 2**25


def recipes(task: Task) -> list[Recipe]:
    code = task.code
    clipping = [ClippedCount(code.n)] if task.counts_clipping else []
    receiving: list[Recipe] = [*clipping, *_decoding(task), ErrorCount(code.k)]
    return [MessageSource(code.k), code, task.medium, *receiving]


def _decoding(task: Task) -> list[Recipe]:
    """The decoder's kernel comes first."""
    return _probes.probed_recipes(task.decoder) if task.probes else [task.decoder]


def prepare(task: Task, backend: Backend) -> int:
    """Compile or load the kernels. Batches of a multiple of the returned frames fill all lanes."""
    return prepare_many([task], backend)


def prepare_many(tasks: Sequence[Task], backend: Backend) -> int:
    """The same for several tasks. The kernels compile side by side, the slow decoders first."""
    needed: list[Recipe] = [_decoding(task)[0] for task in tasks]
    needed += [recipe for task in tasks for recipe in recipes(task)]
    with ThreadPoolExecutor(backend.default_threads, "compile") as pool:
        kernels = pool.map(backend.load, dict.fromkeys(needed))
        return max(kernel.layout.frames for kernel in kernels)


def _tile_frames(tasks: Sequence[Task], backend: Backend) -> int:
    """Whole groups for the widest decoder, and as few idle lanes as can be for other kernels."""
    decoder = max(backend.load(_decoding(task)[0]).layout.frames for task in tasks)
    widest = max(decoder, *(backend.load(recipe).layout.frames for recipe in recipes(tasks[0])))
    frames = max(backend.tile_bytes // (4 * soft_stride(tasks[0].code.n)), 1)
    return max(frames // widest, 1) * widest // decoder * decoder


def _receiving_tile(tasks: Sequence[Task], backend: Backend) -> int | None:
    """A smaller tile for the stages after the encoder, or None if all stages share one.

    The soft values of an encoder's group of long frames would overflow the cache.
    """
    decoder = max(backend.load(_decoding(task)[0]).layout.frames for task in tasks)
    frames = max(backend.tile_bytes // (4 * soft_stride(tasks[0].code.n)) // decoder, 1) * decoder
    return frames if _tile_frames(tasks, backend) > _MOST_TILES_OF_SOFT * frames else None


def _link(
    tasks: Sequence[Task],
    snr: Snr,
    first: int,
    count: int,
    backend: Backend,
    receiving_tile: int | None = None,
) -> tuple[list[Stage], int, list[Receiver]]:
    """With `receiving_tile`, the first two stages keep the bits of all frames for the others."""
    code, origin = tasks[0].code, tasks[0].origin(snr)
    tile = min(receiving_tile or _tile_frames(tasks, backend), count)
    message, sent = (
        backend.zeros((count if receiving_tile else tile, packed_stride(bits)), np.uint32)
        for bits in (code.k, code.n)
    )
    if not receiving_tile:
        message, sent = Tile(message), Tile(sent)
    decided = Tile(backend.zeros((tile, packed_stride(code.k)), np.uint32))
    soft = Tile(backend.zeros((tile, soft_stride(code.n)), np.float32))
    receivers = [Receiver(task, message, soft, decided, first, count, backend) for task in tasks]
    link = [
        Stage(MessageSource(code.k), {"message": message, **origin.values(Purpose.MESSAGE, first)}),
        code.stage(message, sent),
    ]
    # Decoders of samples and decoders of LLRs see the same noise at two scales.
    by_noise: dict[Noise, list[Stage]] = {}
    for task, receiver in zip(tasks, receivers, strict=True):
        by_noise.setdefault(task.noise(snr), []).extend(receiver.stages)
    for noise, decoding in by_noise.items():
        link += [tasks[0].medium.stage(sent, soft, noise, origin, first), *decoding]
    return link, tile, receivers


def stages(
    task: Task, snr: Snr, first: int, count: int, backend: Backend
) -> tuple[list[Stage], int]:
    """The link's stages for `count` frames, and its tile. The last two hold the results."""
    return _link([task], snr, first, count, backend)[:2]


def simulate(task: Task, snr: Snr, first: int, count: int, backend: Backend) -> Tally:
    """Run `count` frames from index `first` on. The tally lists every failed frame."""
    return simulate_many([task], snr, first, count, backend)[0]


def simulate_many(
    tasks: Sequence[Task], snr: Snr, first: int, count: int, backend: Backend
) -> list[Tally]:
    """What `simulate` gives for each task, from one draw of the noise. They share `noise_key`."""
    if first < 0 or count < 0 or first + count > FRAME_LIMIT:
        raise ValueError(f"frames {first} to {first + count} are outside 0 to 2**48")
    if len({task.noise_key for task in tasks}) > 1:
        raise ValueError("tasks that run together should share code, channel, seed and stream")
    parts: list[list[Tally]] = [[] for _ in tasks]
    start, end = first, first + count
    while tasks and start < end:
        size = min(max(_FRAMES_PER_CALL // len(tasks), 1), end - start)
        if start < _probes.HISTOGRAM_FRAMES and any(task.probes for task in tasks):
            size = min(size, _probes.HISTOGRAM_FRAMES - start)
        receiving_tile = _receiving_tile(tasks, backend)
        if receiving_tile:
            size = min(size, max(_BITS_PER_PASS // tasks[0].code.n // 64, 1) * 64)
        link, tile, receivers = _link(tasks, snr, start, size, backend, receiving_tile)
        if receiving_tile:
            backend.run(link[:2], size, _tile_frames(tasks, backend))
        backend.run(link[2:] if receiving_tile else link, size, tile)
        for part, receiver in zip(parts, receivers, strict=True):
            part.append(receiver.tally())
        start += size
    return [joined(part) for part in parts]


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
    return message, task.medium.model(sent_bits, task.noise(snr), origin, frames)


def self_test(backend: Backend) -> str:
    """Run a few frames through the kernels, and through the NumPy models."""
    from kernelkit import select_backend

    code = _families.build_code({"standard": "wimax-ldpc", "n": 576, "rate": "1/2"})
    decoder = _families.lower(code, {}, {"llr_bits": 7, "message_bits": 5, "llr_step": 0.625})
    task, snr, frames = Task(code, ChannelSettings(), decoder, seed=1), Snr("ebn0", 1500), 64
    prepare(task, backend)
    tally = simulate(task, snr, 0, frames, backend)
    message, soft = replay(task, snr, np.arange(frames), select_backend("cpu"))
    errors = (decoder.model(soft).bits != message).sum(1)
    if not np.array_equal(tally.failed_bit_errors, errors[errors > 0]):
        raise BackendError(f"the kernels on {backend.device} disagree with the NumPy model")
    return f"{frames} frames of {code.name} equal the NumPy model"

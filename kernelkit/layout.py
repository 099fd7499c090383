"""How items and frames are spread over lanes and threads."""

from dataclasses import dataclass, replace

from kernelkit.targets import CpuTarget, CudaTarget, ScalarTarget, Target

WARP = 32
_MOST_WORKERS = 512
_BLOCK_REGISTERS = 65536
_LARGEST_HALF = 2048
_SECTOR_WORDS = 8  # what a GPU fetches from memory at once
_LEVEL1_BYTES = 40 * 1024


@dataclass(frozen=True)
class LaneType:
    element: str  # its C++ name
    element_bytes: int
    packed: int = 1  # frames in a GPU register
    count: int | None = None  # CPU lanes, where they do not fill a vector

    @property
    def name(self) -> str:
        if self.count is None:
            return f"kk::Lanes<{self.element}>"
        return f"kk::Vector<{self.element}, {self.count}>"


I8, I16, I32 = LaneType("i8", 1), LaneType("i16", 2), LaneType("i32", 4)
U32, FLOAT = LaneType("u32", 4), LaneType("float", 4)
HALF2 = LaneType("kk::Half2", 2, packed=2)


def narrowest(largest: int) -> LaneType:
    """The narrowest integer that holds +-largest."""
    return next(lane for lane in (I8, I16, I32) if largest < 2 ** (8 * lane.element_bytes - 1))


def integer_lanes(target: Target, largest: int, largest_sum: int | None = None) -> LaneType:
    """The fastest lanes that hold +-largest.

    `largest_sum` bounds the sums that are clamped at once, and allows Half2 on a GPU. A CPU
    forms such sums with saturating instructions.
    """
    if isinstance(target, CpuTarget):
        return narrowest(largest)
    if isinstance(target, ScalarTarget):
        return I32
    return HALF2 if largest_sum is not None and largest_sum <= _LARGEST_HALF else I32


@dataclass(frozen=True)
class Layout:
    """One team and the group of frames that it works on."""

    target: Target
    frames: int
    workers: int = 1  # GPU: threads that take different items
    slices: int = 1  # GPU: threads that take different frames
    ring_rows: int = 1  # CPU: rows of a ring in each vector


def stored_as(layout: Layout, lane: LaneType) -> LaneType:
    """Narrow storage for the values of a layout with frames across the lanes."""
    return replace(lane, count=layout.frames) if isinstance(layout.target, CpuTarget) else lane


def frame_by_frame(target: Target, items: int) -> Layout:
    """A group is one frame, whose positions lie across the lanes."""
    return Layout(target, 1, workers=min(-(-items // WARP) * WARP, 128))


def frames_across_lanes(target: Target, lane: LaneType, items: int = 1) -> Layout:
    """Each lane holds another frame. A phase has about `items` items."""
    if isinstance(target, ScalarTarget):
        return Layout(target, 1)
    if isinstance(target, CpuTarget):
        return Layout(target, target.vector_bytes // lane.element_bytes)
    return Layout(target, WARP * lane.packed, workers=min(items, 8), slices=WARP)


def frames_across_bits(target: Target) -> Layout:
    """For `slices.hpp`: each bit of a word holds another frame."""
    return Layout(target, 32, workers=WARP)


def vectors(target: Target, words: int) -> int:
    """The lanes of 32-bit words that hold this many of them, where a team has one slice."""
    return -(-words // (target.vector_bytes // 4)) if isinstance(target, CpuTarget) else words


def one_word(target: Target) -> LaneType:
    """A 32-bit word for each thread, whatever the width of its lanes."""
    return replace(U32, count=1) if isinstance(target, CpuTarget) else U32


def rings(
    target: Target, lane: LaneType, z: int, state: int, width: int = 1, registers: int = 128
) -> Layout:
    """For rings of z rows. A pass keeps `state` rings, and a phase takes about `width` of them.

    On a GPU each thread may have at least `registers` registers.
    """
    if isinstance(target, ScalarTarget):
        return Layout(target, 1)
    if isinstance(target, CudaTarget) and width > 1 and z < WARP:
        workers = -(-min(z * width, WARP) * _SECTOR_WORDS // WARP) * WARP // _SECTOR_WORDS
        return Layout(target, _SECTOR_WORDS * lane.packed, workers, _SECTOR_WORDS)
    if isinstance(target, CudaTarget):
        most = max(_BLOCK_REGISTERS // registers // 128, 2) * 128  # warps come in fours
        workers = -(-z // -(-z // min(most, _MOST_WORKERS)))
        slices = next(s for s in (1, 2, 4, 8, 16, 32) if _warp_use(workers * s) >= 0.8)
        return Layout(target, slices * lane.packed, workers, slices)
    lanes = target.vector_bytes // lane.element_bytes
    reach = lanes if lane.element_bytes == 4 else target.byte_reach // lane.element_bytes

    def layout(rows: int) -> Layout:
        frames = lanes // reach * (reach // rows)
        return Layout(target, frames, ring_rows=rows)

    def cost(choice: Layout) -> float:
        """Relative time for a frame. The factors are fitted to `scripts/benchmark.py cliffs`."""
        items = z // choice.ring_rows
        idle_after_stop = choice.frames**0.2
        waits_on_last_step = 1 + 0.05 / items**2
        spills_from_cache = 1.25 if state * items * target.vector_bytes > _LEVEL1_BYTES else 1
        factors = idle_after_stop * waits_on_last_step * spills_from_cache
        return float(items / choice.frames * factors)

    return min((layout(rows) for rows in range(1, reach + 1) if z % rows == 0), key=cost)


def _warp_use(threads: int) -> float:
    return threads / (-(-threads // WARP) * WARP)

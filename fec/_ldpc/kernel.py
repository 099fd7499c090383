"""The kernel that a lowered LDPC decoder compiles to."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from fec._ldpc import positions, signals, stops
from fec._ldpc.graph import Graph
from fec._ldpc.parts import BoxPlus, FixedMinSum, FixedPoint, FloatMinSum, LambdaMin, SumProduct
from fec._ldpc.program import Program
from fec._quantizer import FLOAT_LIMIT
from kernelkit import layout, probes
from kernelkit.kernel import Array, Kernel, ring_array
from kernelkit.layout import LaneType, Layout
from kernelkit.maps import SIGNED_MAP, map_constants, signed_map_constants
from kernelkit.source import Code, Constant, alias
from kernelkit.targets import Target

if TYPE_CHECKING:
    from fec._ldpc.decoder import LdpcDecoder

# Up to here straight code is the faster, and a GPU keeps the messages in registers.
_MOST_UNROLLED_BLOCKS = 96
_MOST_UNROLLED_DEGREE = 32
_EDGE_REGISTERS = 8  # what a GPU thread needs for each edge of its row
_RINGS = {
    "layered": ("app",),
    "flooding": ("app", "total", "channel"),
    "vertical": ("app", "channel"),
}
_STOP_HEADERS = {"sav": "sav", "crc": "crc_stop"}


def is_unrolled(graph: Graph, schedule: str) -> bool:
    small = len(graph.blocks) <= _MOST_UNROLLED_BLOCKS
    small &= max(map(len, graph.layers)) <= _MOST_UNROLLED_DEGREE
    return small and not (graph.absent or graph.all_repeats or schedule == "vertical")


def build(decoder: "LdpcDecoder", target: Target) -> Kernel:
    graph, schedule = decoder.graph, decoder.schedule
    lane, part_constants = _parts(decoder, target)
    turns = schedule != "vertical" and not decoder.differential
    program = None if is_unrolled(graph, schedule) else Program(graph, turns)
    kept = len(graph.blocks) + len(_RINGS[schedule]) * graph.columns
    registers = _EDGE_REGISTERS * max(map(len, graph.layers))
    team = layout.rings(target, lane, graph.z, kept, program.width if program else 1, registers)
    constants: dict[str, Constant] = {
        "Lane": alias(lane.name),
        **_graph_constants(decoder, program),
        **positions.constants(decoder.code),
        **stops.constants(decoder.stop, decoder.code),
        **decoder.quantizer.constants(),
        **probes.constants(decoder.signals),
        **part_constants,
    }
    update = "differential" if decoder.differential else "direct"
    if decoder.threshold is not None:
        update, constants["kThreshold"] = "message_stop", decoder.threshold
    headers = (
        decoder.arithmetic.header,
        *decoder.rule.headers,
        "tabled" if program else "unrolled",
        *([update] if schedule == "layered" else []),
        schedule,
        _STOP_HEADERS.get(decoder.stop, "syndrome"),
        "decoder",
    )
    paths = tuple(f"fec/_ldpc/{name}.hpp" for name in headers)
    arguments = {**decoder.arguments, **decoder.reports}
    state = _state(decoder, team, lane, unrolled=program is None)
    return Kernel("decode_ldpc", team, paths, arguments, constants, state)


def _graph_constants(decoder: "LdpcDecoder", program: Program | None) -> dict[str, Constant]:
    graph = decoder.graph
    constants: dict[str, Constant] = {
        "kZ": graph.z,
        "kColumns": graph.columns,
        "kBlocks": len(graph.blocks),
        "kColumn": [column for column, _ in graph.blocks],
        "kShift": [0] if program and graph.z == 1 else [shift for _, shift in graph.blocks],
        "kLayered": decoder.schedule == "layered",
    }
    if program is None:
        constants["kHeldBefore"], constants["kHeldAfter"] = graph.held_shifts()
        return constants | {"kLayers": len(graph.layers), "kFirstEdge": graph.first_blocks}
    if decoder.differential:
        constants |= program.differential_constants()
    if decoder.schedule == "vertical":
        constants |= program.vertical_constants()
    return constants | program.constants()


def _state(
    decoder: "LdpcDecoder", team: Layout, lane: LaneType, unrolled: bool
) -> Mapping[str, Array]:
    """What is used most comes first, and so takes a GPU's shared memory."""
    graph, word = decoder.graph, layout.one_word(team.target)
    blocks, items = len(graph.blocks), graph.z // team.ring_rows
    columns = ring_array(team, lane, graph.z, graph.columns)
    state = dict.fromkeys(_RINGS[decoder.schedule], columns)
    if decoder.stop == "crc":
        words = -(-len(decoder.code.information) // 32)
        state["block"] = Array(word, words * team.frames // team.slices)
    if decoder.threshold is not None:
        state |= {"frozen": columns, "counters": Array(word, graph.columns * items)}
    if decoder.differential:
        state["changes"] = Array(lane, sum(map(len, graph.all_repeats)) * items)
    if decoder.schedule == "vertical":
        state["q"] = Array(lane, blocks * items)
    state["messages"] = Array(lane, blocks, items) if unrolled else Array(lane, blocks * items)
    return state


def _parts(decoder: "LdpcDecoder", target: Target) -> tuple[LaneType, dict[str, Constant]]:
    """The narrowest lanes that are exact, and the constants of the rule and the arithmetic."""
    rule, word = decoder.rule, decoder.arithmetic
    constants: dict[str, Constant] = {}
    if isinstance(rule, LambdaMin):
        constants["kMinima"], rule = rule.minima, rule.joining
    if isinstance(rule, SumProduct):
        return layout.FLOAT, constants | {"kMagnitudeLimit": rule.limit}
    if isinstance(rule, FloatMinSum):
        lowered = "(kk::max(m, kk::splat<L>(kOffset)) - kOffset)" if rule.offset else "m"
        return layout.FLOAT, {
            "kMagnitudeLimit": FLOAT_LIMIT,
            "kScale": rule.scale,
            "kOffset": rule.offset,
            "map": Code(f"template <class L> inline L $name(L m) {{ return {lowered} * kScale; }}"),
            **SIGNED_MAP,
        }
    assert isinstance(word, FixedPoint)
    largest_r, largest_q = signals.largest_values(rule, word)
    largest = max(largest_r, largest_q, _largest_total(decoder, word, largest_r))
    if isinstance(rule, BoxPlus):
        largest = max(largest, 2 * rule.limit, rule.correction[0])
    largest_sum = max(largest, largest_q + word.app_limit, word.app_limit + 2 * largest_r)
    lane = layout.integer_lanes(target, largest, largest_sum)
    if (mapping := _mapping(rule, largest_q, target, lane)) is None:
        lane = layout.integer_lanes(target, largest)
        mapping = _mapping(rule, largest_q, target, lane)
    return lane, {
        "kAppLimit": word.app_limit,
        "kMessageLimit": word.message_limit,
        "kQLimit": largest_q,
        "kLargestR": largest_r,
        "kStoresApplied": word.stores_applied,
        **constants,
        **(mapping or {}),
    }


def _largest_total(decoder: "LdpcDecoder", word: FixedPoint, largest_r: int) -> int:
    """Of a posterior, and of the sums that are saturated only when they are complete."""
    graph = decoder.graph
    if decoder.differential:
        return word.app_limit + 2 * largest_r * max(map(len, graph.all_repeats))
    if decoder.schedule == "layered":
        return word.app_limit
    return max(word.app_limit, decoder.quantizer.limit + graph.largest_column_degree * largest_r)


def _mapping(
    rule: FixedMinSum | BoxPlus, largest_q: int, target: Target, lane: LaneType
) -> dict[str, Constant] | None:
    """The rule's table as code. None if these lanes cannot look it up."""
    if isinstance(rule, BoxPlus):
        found = map_constants("correction", rule.correction, None, target, lane, compact=True)
        limits = {"kMagnitudeLimit": rule.limit, "kLastCorrection": len(rule.correction) - 1}
    else:
        table = rule.table[: largest_q + 1]
        found = signed_map_constants(table, rule.slope, target, lane)
        limits = {"kMagnitudeLimit": len(table) - 1}
    return None if found is None else {**limits, **found}

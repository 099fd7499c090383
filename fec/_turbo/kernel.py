"""The constants, lanes and memory of a turbo decoder's kernel."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fec import _crc
from fec._turbo import widths
from fec._turbo.interleavers import Indices
from fec._turbo.parts import FixedPoint, FloatingPoint
from fec._turbo.program import compile_schedule
from fec._turbo.trellis import word_of
from kernelkit import layout, probes
from kernelkit.kernel import Array, Kernel
from kernelkit.layout import LaneType
from kernelkit.maps import map_constants
from kernelkit.source import Constant, alias
from kernelkit.targets import Target

if TYPE_CHECKING:
    from fec._turbo.decoder import TurboDecoder

_LONGEST_RUN = 64
_SHORTEST_RUN = 8  # for less, wider lanes are faster
# Metrics are kept for a whole window up to this many stages in all, and else a piece at a time.
_KEPT_WHOLE, _KEPT_PIECE = 1024, 32


@dataclass(frozen=True)
class _Numbers:
    lane: LaneType
    narrow: LaneType  # holds channel values and priors
    longest_run: int
    constants: dict[str, Constant]


def build(decoder: "TurboDecoder", target: Target) -> Kernel:
    code, trellis, schedule = decoder.code, decoder.trellis, decoder.schedule
    word, stages, priors = decoder.arithmetic, schedule.stages, decoder.routes.shape[2]
    numbers = _fixed(decoder, word, target) if isinstance(word, FixedPoint) else _floats(word)
    items = schedule.sub_blocks * (1 + schedule.shuffled)
    team = layout.frames_across_lanes(target, numbers.lane, items)
    at_once = items if schedule.shuffled or team.workers > 1 else 1
    longest = max(end - first for _, first, end in schedule.windows)
    program = compile_schedule(
        schedule,
        _arrivals(decoder),
        longest_run=numbers.longest_run,
        room=longest if longest * at_once <= _KEPT_WHOLE else _KEPT_PIECE,
        parallel=team.workers > 1,
    )

    data, parity, tails = code.positions()
    records = np.concatenate([part.reshape(2, stages, -1) for part in (data, parity)], 2)
    channel = np.concatenate([records.ravel(), tails.ravel()])
    places = np.unique(channel, return_index=True)[1]
    tail_words = [word_of(bits) for bits in code.tails] or [0] * trellis.states
    narrow = layout.stored_as(team, numbers.narrow)
    constants: dict[str, Constant] = {
        "Lane": alias(numbers.lane.name),
        "Narrow": alias(narrow.name),
        "kStages": stages,
        "kStates": trellis.states,
        "kInputs": trellis.inputs,
        "kParities": trellis.parities,
        "kPriors": priors,
        "kBySymbol": decoder.symbols,
        "kNext": np.array(trellis.next_state),
        "kPrevious": trellis.previous_state,
        "kParity": np.array(trellis.parity),
        "kTailBits": code.tail_bits,
        "kTail": tail_words,
        "kFiller": code.filler,
        "kSentBits": code.n,
        "kTurn": len(code.turn),
        "kPunctured": len(code.turn) < len(places),
        "kPlace": places[code.turn],
        "kRoute": (decoder.routes + np.reshape([stages * priors, 0], (2, 1, 1))).ravel(),
        "kPosteriorPlace": np.concatenate([np.arange(code.block), code.block + code.permutation]),
        "kShuffled": schedule.shuffled,
        "kAgreementStop": decoder.stop == "agreement",
        "kCrcStop": decoder.stop == "crc",
        **_crc.constants(code.crc),
        "kRuns": np.array(program.runs),
        "kKinds": sum({1 << run.kind for run in program.runs}),
        "kFirstRun": program.first_run,
        "kFirstItem": program.first_item,
        "kFirstPhase": program.first_phase,
        "kStale": program.stale,
        "kSlots": program.slots,
        "kPenalty": word.penalty,
        **decoder.quantizer.constants(),
        **probes.constants(decoder.signals),
        **numbers.constants,
    }
    state = {
        "kept": Array(numbers.lane, program.kept * trellis.states),
        "slots": Array(numbers.lane, 2 * program.slots * trellis.states),
        "priors": Array(narrow, (1 + schedule.shuffled) * 2 * stages * priors),
        "channel": Array(narrow, len(channel)),
        "posteriors": Array(numbers.lane, 2 * code.block),
    }
    floats = ["fec/_turbo/floating_point.hpp"] * isinstance(word, FloatingPoint)
    headers = (*floats, "fec/_turbo/decoder.hpp")
    arguments = {**decoder.arguments, **decoder.reports}
    return Kernel("decode_turbo", team, headers, arguments, constants, state)


def _arrivals(decoder: "TurboDecoder") -> Indices | None:
    """For each component's priors, the ticks at which they are made and delivered."""
    schedule, routes = decoder.schedule, decoder.routes
    if schedule.delays is None:
        return None
    made = np.broadcast_to(schedule.output_ticks[:, None], routes.shape)
    delays = schedule.delays.reshape(2, schedule.stages, -1)
    sent = np.stack([made, made + (delays[..., :1] if decoder.symbols else delays)])
    arrivals = np.empty_like(sent).reshape(2, 2, -1)
    for sender in (0, 1):
        arrivals[:, 1 - sender, routes[sender].ravel()] = sent[:, sender].reshape(2, -1)
    return arrivals.reshape(sent.shape)


def _floats(word: FloatingPoint) -> _Numbers:
    constants: dict[str, Constant] = {
        "kLogMap": word.log_map,
        "kLargestGap": word.largest_gap,
        "kScale": float(word.scale),
    }
    return _Numbers(layout.FLOAT, layout.FLOAT, 4 * _LONGEST_RUN, constants)


def _fixed(decoder: "TurboDecoder", word: FixedPoint, target: Target) -> _Numbers:
    """Words that provably neither wrap nor saturate are run as exact ones, which is faster."""
    bounds = widths.bounds(decoder.trellis, decoder.code.tails, word, decoder.symbols)
    exact = word.metric_bits >= bounds.safe_metric_bits(word.modulo)
    spread = bounds.spread if exact else 1 << word.metric_bits
    paths = bounds.posterior if exact else 2 * spread + 3 * bounds.cost
    wraps = word.posterior_bits is not None and paths >= 1 << word.posterior_bits - 1
    largest_extrinsic = (paths + bounds.cost) * (1 + word.from_likeliest)

    def largest(run: int) -> int:
        """Two metrics that have drifted over a run each, or an extrinsic."""
        return max(largest_extrinsic, paths + 2 * exact * (run + 1) * bounds.cost, 2**8)

    lane = layout.integer_lanes(target, largest(_SHORTEST_RUN))
    most = 2 ** (8 * lane.element_bytes - 1)
    run = next(run for run in range(_LONGEST_RUN, 0, -1) if largest(run) < most)
    saturating = int((word.extrinsic_limit + 1) / word.scale) + 1
    scaled = word.scaled(np.arange(min(saturating, largest_extrinsic) + 1))
    scaled = scaled[: np.argmax(scaled) + 1]
    constants: dict[str, Constant] = {
        "kLogMap": any(word.table),
        "kLargestGap": len(word.table) - 1,
        **(map_constants("correction", word.table, None, target, lane) or {}),
        "kLargestUnscaled": len(scaled) - 1,
        **(map_constants("scale", scaled.tolist(), word.scale, target, lane) or {}),
        "kFromLikeliest": word.from_likeliest,
        "kMetricWrap": 0 if exact else word.metric_wrap or 0,
        "kMetricFloor": 0 if exact or word.modulo else 1 - (1 << word.metric_bits - 1),
        "kPosteriorWrap": word.posterior_bits or 0 if wraps else 0,
    }
    return _Numbers(
        lane, layout.narrowest(max(word.llr_limit, word.extrinsic_limit)), run, constants
    )

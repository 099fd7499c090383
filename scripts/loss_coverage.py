"""How often the 95% loss interval of `feclab compare` covers the long-run loss.

Each seed runs two decoders of WiMAX (576, 288) to 100 frame errors at two SNRs. The long-run loss
is that of all seeds' frames together.
"""

import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import mean

from channels import ChannelSettings, Snr
from fec import _families
from feclab._link import simulate_many
from feclab._study.crossing import Crossing, crossing
from feclab._study.loss import loss
from feclab._study.series import Series
from feclab._tally import Tally
from feclab._target import Target
from feclab._task import Task
from feclab._until import Until
from kernelkit import select_backend

FORMATS: dict[str, object] = {
    "float": "float",
    **{
        f"step {step}": {"llr_bits": 7, "message_bits": 5, "llr_step": step}
        for step in (0.625, 0.6, 0.75)
    },
}
PAIRS = (("step 0.625", "float"), ("step 0.75", "float"), ("step 0.6", "step 0.625"))
TARGETS = (Target.read({"fer": "0.1"}), Target.read({"ber": "0.004"}))
FRAMES = {1600: 512, 2200: 5120}
UNTIL = Until(frame_errors=100)

Points = Mapping[str, Mapping[int, Tally]]


@dataclass(frozen=True)
class Coverage:
    """`width` is that of the paired interval over that of the unpaired one."""

    loss_db: float
    covered: float
    width: float


def simulated(seed: int) -> Points:
    code = _families.build_code({"standard": "wimax-ldpc", "n": 576, "rate": "1/2"})
    decoders = [_families.lower(code, {}, words) for words in FORMATS.values()]
    tasks = [Task(code, ChannelSettings(), decoder, seed) for decoder in decoders]
    backend = select_backend("cpu")
    by_snr = {
        snr: simulate_many(tasks, Snr("ebn0", snr), 0, frames, backend)
        for snr, frames in FRAMES.items()
    }
    return {name: {snr: by_snr[snr][i] for snr in FRAMES} for i, name in enumerate(FORMATS)}


def coverage(runs: list[Points], pair: tuple[str, str], target: Target) -> Coverage:
    def crossed(name: str, points: Mapping[int, Tally]) -> Crossing:
        return crossing(Series(name, "ebn0", 288, target.rate, points), target.level)

    own, base = (
        crossed(name, {snr: sum((run[name][snr] for run in runs), Tally()) for snr in FRAMES})
        for name in pair
    )
    assert own.snr_db is not None and base.snr_db is not None
    long_run, hits, widths = own.snr_db - base.snr_db, [], []
    for run in runs:
        own, base = (crossed(n, {s: UNTIL.within(t) for s, t in run[n].items()}) for n in pair)
        lost = loss(own, base)
        assert lost is not None
        hits.append(lost.low <= long_run <= lost.high)
        widths.append(lost.margin_db / math.hypot(own.margin_db, base.margin_db))
    return Coverage(long_run, mean(hits), mean(widths))


if __name__ == "__main__":
    all_runs = [simulated(seed) for seed in range(int(sys.argv[1]) if sys.argv[1:] else 1000)]
    for goal in TARGETS:
        for names in PAIRS:
            found = coverage(all_runs, names, goal)
            print(
                f"{goal}, {names[0]} against {names[1]}: loss {found.loss_db:.3f} dB,"
                f" covered {found.covered:.1%}, paired width {found.width:.2f} of unpaired"
            )

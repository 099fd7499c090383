"""Where, and on how many frames, a search measures its formats."""

from collections.abc import Callable
from dataclasses import replace

from feclab._runner.plan import Plan, together
from feclab._search.race import Race
from feclab._study.crossing import Crossing, bracket
from feclab._study.locate import Locator, grown
from feclab._study.loss import Loss, loss
from feclab._sweep import Curve
from feclab._target import Target

# A class that is far above the target at the limit races again this much higher, for the front.
HANDICAPS = (0, 250, 500, 750)
_BEYOND = (1000, 2500)
_FEWEST_RACE_ERRORS = 60
# A curve that is too flat for the precision stops at this multiple of the baseline's frames.
_MOST_FRAMES = 32


class Course:
    """What the baseline's crossing, found with `frames` a point, says about where to measure."""

    def __init__(self, base: Crossing, frames: int, target: Target, max_loss_db: float) -> None:
        low, high = bracket(base.series, target.level)
        assert base.snr_db is not None and low is not None and high is not None
        self._target, self._frames = target, frames
        self._start, self._stride = low, max(high - low, 50)
        self._limit_snr = round(1000 * (base.snr_db + max_loss_db))
        fers = [t.frame_errors / t.frames for t in map(base.series.points.__getitem__, (low, high))]
        fer = target.level if target.rate == "fer" else (fers[0] * fers[1]) ** 0.5
        errors = max(round(fer * frames / 2), _FEWEST_RACE_ERRORS)
        self._race = Race(target, round(errors / fer), errors)
        self._fall_per_db = (base.series.log(low) - base.series.log(high)) / (high - low) * 1000

    def race(
        self, formats: list[Curve], handicap: int, rival: Curve | None, *, decisive: bool
    ) -> Plan[list[Curve] | None]:
        """One that cannot decide the winner is shorter, and drops what gains next to nothing."""
        race, snr = self._race, self._limit_snr + handicap
        if decisive:
            return race.run(formats, snr, rival, 0.0)
        short = replace(race, frames=race.frames // 2, frame_errors=race.frame_errors // 2)
        return short.run(formats, snr, rival, self._fall_per_db * float(self._target.precision_db))

    def locator(self, curve: Curve) -> Locator:
        """On the baseline's SNRs, so that the two are paired where they can be."""
        highest = self._limit_snr + HANDICAPS[-1] + 2 * self._stride + 250
        return Locator(curve, self._target, self._start, self._stride, highest)

    def stays_down(self, own: Locator) -> Plan[bool]:
        """Whether the error rate stays below the target at higher SNRs. Saturation may lift it."""
        found = yield from own.look_at([self._limit_snr + gap for gap in _BEYOND])
        return found.snr_db is not None

    def loss(
        self, own: Locator, base: Locator, margin_db: Callable[[Loss], float]
    ) -> Plan[Loss | None]:
        """Give both curves equal frames until the loss is as sure as `margin_db` wants it."""
        frames = 0
        while True:
            found, theirs = yield from together([own.settle(frames), base.settle(frames)])
            lost = loss(found, theirs)
            excess = lost.margin_db / margin_db(lost) if lost else 1.4
            spent = own.frames >= _MOST_FRAMES * self._frames or not own.can_improve(found)
            if excess <= 1 or spent:
                return lost
            frames = grown(own.frames, excess)

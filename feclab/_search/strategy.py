"""The order of a search.

The baseline is located first. Then each class of formats with one cost, from the cheapest on, runs
a race against the best cheaper format, at the SNR by which a winner must reach the target. Only
the first of a race gets its loss measured. Kernels compile when their class comes up, and the
search ends once a format has no loss to speak of.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from feclab._errors import FeclabError
from feclab._records import PointKey
from feclab._runner.plan import Plan
from feclab._runner.schedule import point_key
from feclab._search.course import HANDICAPS, Course
from feclab._search.findings import Finding, Findings, Outcome
from feclab._search.space import Space
from feclab._study.locate import Locator
from feclab._study.loss import Loss
from feclab._sweep import Curve
from feclab._target import Target

_FINALISTS = 2


class Search:
    """`tell` gets each class of formats when it is done, and its measured formats' losses."""

    def __init__(
        self,
        space: Space,
        target: Target,
        max_loss_db: float,
        tell: Callable[[list[Curve], dict[str, Loss]], None] = lambda formats, losses: None,
    ) -> None:
        self._space, self._target, self._limit, self._tell = space, target, max_loss_db, tell
        self._precision = float(target.precision_db)
        self._base = Locator(space.baseline, target, space.baseline.snrs[0].millidb)
        self._streams = count(1)
        self._locators: dict[str, Locator] = {}
        self._losses: dict[str, Loss] = {}
        self._confirmed: set[str] = set()
        self._outcomes: dict[str, Outcome] = {}
        self._frames: dict[tuple[str, PointKey], int] = {}
        self._best: Curve | None = None
        self._winner: Curve | None = None

    def plan(self) -> Plan[None]:
        """Search, and keep account of the frames that it asks for."""
        steps = self._steps()
        try:
            orders = next(steps)
            while True:
                tallies = yield orders
                for curve, tally in zip(orders, tallies, strict=True):
                    key = curve.name, point_key(curve, curve.snrs[0])
                    self._frames[key] = max(self._frames.get(key, 0), tally.frames)
                orders = steps.send(tallies)
        except StopIteration:
            return

    def curves(self) -> list[Curve]:
        """The baseline and the front, at the SNRs where they have been measured."""
        locators = [self._base, *(self._locators[curve.name] for curve in self._front())]
        return [replace(locator.curve, target=self._target) for locator in locators]

    def findings(self) -> Findings:
        outcomes = self._outcomes | {curve.name: Outcome.FRONT for curve in self._front()}
        outcomes |= {self._winner.name: Outcome.WINNER} if self._winner else {}
        frames: Counter[str] = Counter()
        for (name, _), used in self._frames.items():
            frames[name] += used
        return Findings(
            target=self._target.resolved(),
            max_loss_db=self._limit,
            cost=self._space.cost,
            baseline=self._space.baseline.name,
            frames=frames.total(),
            formats=[
                self._finding(
                    curve, outcomes.get(curve.name, Outcome.NOT_TRIED), frames[curve.name]
                )
                for formats in self._space.classes()
                for curve in formats
            ],
        )

    def _steps(self) -> Plan[None]:
        found = yield from self._base.locate()
        if found.snr_db is None:
            raise FeclabError(
                f"the baseline, {self._space.baseline.name}, does not reach {self._target}:"
                f" {found.note}"
            )
        course = Course(found, self._base.frames, self._target, self._limit)
        for formats in self._space.classes():
            for curve in (yield from self._finalists(formats, course)):
                if not (yield from self._deserves_another_try(curve, course)):
                    break
            self._tell(
                formats, {c.name: self._losses[c.name] for c in formats if c.name in self._losses}
            )
            if self._winner and self._best and self._losses[self._best.name].db <= self._precision:
                return

    def _finalists(self, formats: list[Curve], course: Course) -> Plan[list[Curve]]:
        to_beat = self._losses[self._best.name].db if self._best else float("inf")
        ahead = None
        for handicap in HANDICAPS:
            if ahead is None and (handicap == 0 or self._limit + handicap / 1000 < to_beat + 0.1):
                decisive = self._winner is None and handicap == 0
                ahead = yield from course.race(formats, handicap, self._best, decisive=decisive)
        outcome = Outcome.POOR if ahead is None else Outcome.BEATEN
        self._outcomes |= dict.fromkeys((curve.name for curve in formats), outcome)
        return (ahead or [])[:_FINALISTS]

    def _deserves_another_try(self, curve: Curve, course: Course) -> Plan[bool]:
        """Measure a finalist. True if it fails in a way that the next of its class may not."""
        locator = self._locators[curve.name] = course.locator(curve)
        lost = yield from course.loss(
            locator, self._base, lambda lost: max(self._precision, lost.db / 5)
        )
        contends = lost is not None and self._winner is None and lost.low <= self._limit
        if lost is None or (contends and not (yield from course.stays_down(locator))):
            self._outcomes[curve.name] = Outcome.POOR
            return True
        if contends and (fresh := (yield from self._confirm(curve, course))):
            lost = fresh
            self._confirmed.add(curve.name)
            self._winner = curve if fresh.db <= self._limit else None
        self._losses[curve.name] = lost
        if self._best is None or lost.db < self._losses[self._best.name].db:
            self._best = curve
        return contends and self._winner is None and lost.low <= self._limit

    def _confirm(self, curve: Curve, course: Course) -> Plan[Loss | None]:
        """The loss on a stream of its own, where the luck that chose the format does not count."""
        stream = next(self._streams)
        own, base = (
            course.locator(replace(one, task=replace(one.task, stream=stream)))
            for one in (curve, self._space.baseline)
        )

        def margin_db(lost: Loss) -> float:
            return min(max(abs(lost.db - self._limit), self._precision / 2), self._precision)

        return (yield from course.loss(own, base, margin_db))

    def _front(self) -> list[Curve]:
        """Each loses less than all that cost no more."""
        front: list[Curve] = []
        for formats in self._space.classes():
            if measured := [curve for curve in formats if curve.name in self._losses]:
                best = min(measured, key=lambda c: (c is not self._winner, self._losses[c.name].db))
                lower = not front or self._losses[best.name].db < self._losses[front[-1].name].db
                front += [best] if lower or best is self._winner else []
        return front

    def _finding(self, curve: Curve, outcome: Outcome, frames: int) -> Finding:
        lost, settings = self._losses.get(curve.name), curve.task.decoder.settings
        return Finding(
            curve=curve.name,
            outcome=outcome.value,
            cost=self._space.costs[curve.name],
            loss_db=lost.db if lost else None,
            loss_low=lost.low if lost else None,
            loss_high=lost.high if lost else None,
            confirmed=curve.name in self._confirmed,
            frames=frames,
            settings={
                f"{section}.{key}": value
                for section in ("quantization", "decoder")
                for key, value in settings[section].items()
            },
        )

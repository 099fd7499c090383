"""A run's progress: a live table on a terminal, and plain lines elsewhere."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from feclab._output.terminal import decibels, duration, table
from feclab._records import RunRecord
from feclab._runner.schedule import Place, Scheduler

SNR_NAMES = {"ebn0": "Eb/N0", "esn0": "Es/N0"}
_REDRAW_SECONDS = 0.5
_LINE_SECONDS = 10.0
_MOST_LIVE_ROWS = 24
_NUMBERS_WIDTH = 56


class _Status(NamedTuple):
    curve: str
    snr_db: str
    frames: str
    errors: str
    fer: str
    sim_mbps: str
    left: str


class Progress:
    """Shows nothing. `stage` names the work where its points are not known in advance."""

    stage: str | None = None

    def show(self, scheduler: Scheduler) -> None:
        """Called after each step."""


@contextmanager
def progress(console: Console | None) -> Iterator[Progress]:
    if console is None:
        yield Progress()
    elif console.is_interactive:
        with Live(console=console, auto_refresh=False, transient=True) as live:
            yield _LiveTable(live)
    else:
        yield _PlainLines(console)


def snr_header(run: RunRecord | Scheduler) -> str:
    axes = {curve.snrs[0].axis for curve in run.curves}
    return SNR_NAMES[axes.pop()] if len(axes) == 1 else "SNR"


class _LiveTable(Progress):
    def __init__(self, live: Live) -> None:
        self._live = live
        self._started = self._due = time.monotonic()
        self._any_counts = False

    def show(self, scheduler: Scheduler) -> None:
        now = time.monotonic()
        if now < self._due and (self._any_counts or not scheduler.counts):
            return
        self._due, self._any_counts = now + _REDRAW_SECONDS, bool(scheduler.counts)
        width, height = self._live.console.size
        longest = max(len(curve.name) for curve in scheduler.curves)
        lines = -(-longest // max(width - _NUMBERS_WIDTH, 10))
        room = max(1, min(_MOST_LIVE_ROWS, (height - 4) // lines))
        places = [*_running(scheduler), *reversed(scheduler.finished[-room:])][:room]
        places.sort(key=lambda place: (place.curve, place.snr))
        rows = [_status(scheduler, place) for place in places]
        headers = ("curve", snr_header(scheduler), "frames", "errors", "FER", "sim Mb/s", "left")
        state = f"{len(scheduler.finished)} of {scheduler.total - scheduler.skipped} points done"
        state = f"{self.stage}," if self.stage else state
        state += f" after {duration(now - self._started)}"
        state += ", compiling" if scheduler.compiling else ""
        footer = Text(f"{state}. Ctrl-C saves and stops.", "dim")
        self._live.update(Group(table(headers, rows, numbers_from=1), footer), refresh=True)


class _PlainLines(Progress):
    def __init__(self, console: Console) -> None:
        self._console = console
        self._told = 0
        self._due = time.monotonic() + _REDRAW_SECONDS

    def show(self, scheduler: Scheduler) -> None:
        places = [] if self.stage else scheduler.finished[self._told :]
        self._told += len(places)
        if time.monotonic() >= self._due and (running := _running(scheduler)):
            places += running[:1] if self.stage else running
            self._due = time.monotonic() + _LINE_SECONDS
        for place in places:
            status = _status(scheduler, place)
            axis = SNR_NAMES[scheduler.key(place).axis]
            self._console.out(
                f"{status.curve}: {axis} {status.snr_db} dB, {status.frames} frames,"
                f" {status.errors} frame errors, FER {status.fer}, sim {status.sim_mbps} Mb/s,"
                f" {status.left}{' left' if place in scheduler.active else ''}"
            )


def _running(scheduler: Scheduler) -> list[Place]:
    return [place for place, point in sorted(scheduler.active.items()) if point.count.tally.frames]


def _status(scheduler: Scheduler, place: Place) -> _Status:
    curve, key = scheduler.curves[place.curve], scheduler.key(place)
    count = scheduler.counts[key]
    frames, errors = count.tally.frames, count.tally.frame_errors
    point = scheduler.active.get(place)
    return _Status(
        curve.name,
        decibels(key.millidb / 1000),
        f"{frames:,}",
        f"{errors:,}",
        f"{errors / frames:.2e}" if errors else "0",
        f"{count.sim_mbps(curve.task.code.k):,.1f}",
        duration(point.seconds_left) if point else "done",
    )

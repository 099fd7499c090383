"""Ctrl-C and SIGTERM, put off until the counts are saved."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any


class Signals:
    """Between `defer` and `release`, a request to stop is noted. A second takes effect at once."""

    def __init__(self) -> None:
        self.number: int | None = None
        self._usual: dict[int, Any] = {}

    def caught(self) -> bool:
        return self.number is not None

    def defer(self) -> None:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if (usual := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                    self._usual[number] = usual
                    signal.signal(number, self._note)

    def release(self) -> None:
        for number, usual in self._usual.items():
            signal.signal(number, usual)

    def _note(self, number: int, frame: FrameType | None) -> None:
        self.number = number
        self.release()


@contextmanager
def deferred_signals() -> Iterator[Signals]:
    """A request that was noted takes its usual course after the block."""
    signals = Signals()
    try:
        yield signals
    finally:
        signals.release()
    if signals.number is not None:
        signal.raise_signal(signals.number)

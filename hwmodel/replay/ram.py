"""A memory bank that refuses what a real one could not do."""

from typing import Any

from hwmodel.architecture import BrokenSchedule


class Ram:
    """Accesses come in the order of time. A word written in one cycle can be read in the next.

    With two ports it takes a read and a write in each cycle, and with one port either. Each word
    carries the version that its writer gave it, so that a stale read is caught even where the old
    value happens to equal the new.
    """

    def __init__(self, name: str, depth: int, ports: int = 2) -> None:
        self.name, self.depth, self.ports = name, depth, ports
        self._words: dict[tuple[int, int], tuple[Any, int, int]] = {}
        self._cycle = -1
        self._used: dict[str, int] = {}

    def load(self, address: int, value: Any, field: int = 0) -> None:
        """Version 0 of a word, before the first cycle."""
        self._require_address(address)
        self._words[address, field] = value, 0, -1

    def peek(self, address: int, field: int = 0) -> Any:
        return self._words[address, field][0]

    def read(self, cycle: int, address: int, version: int | None, field: int = 0) -> Any:
        """The fields of one word share an access. Without `version`, any written value will do."""
        self._use(cycle, address, "read")
        value, held, written = self._words.get((address, field), (None, None, cycle))
        if written >= cycle or version not in (None, held):
            raise self._broken(cycle, f"word {address} is read before its value is written")
        return value

    def write(self, cycle: int, address: int, value: Any, version: int, field: int = 0) -> None:
        self._use(cycle, address, "write")
        self._words[address, field] = value, version, cycle

    def _use(self, cycle: int, address: int, access: str) -> None:
        self._require_address(address)
        if cycle < self._cycle:
            raise self._broken(cycle, "an access comes out of order")
        if cycle > self._cycle:
            self._cycle, self._used = cycle, {}
        if self._used.setdefault(access, address) != address or len(self._used) > self.ports:
            raise self._broken(cycle, "it is used by more accesses than it has ports")

    def _require_address(self, address: int) -> None:
        if not 0 <= address < self.depth:
            raise BrokenSchedule(f"{self.name} has {self.depth} words, and no word {address}")

    def _broken(self, cycle: int, problem: str) -> BrokenSchedule:
        return BrokenSchedule(f"{self.name}, cycle {cycle}: {problem}")

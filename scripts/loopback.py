"""A real Dask scheduler and its workers, as processes that listen on 127.0.0.1 alone."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")

# Dask serves HTTP even without a dashboard.
_PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def wait_for(found: Callable[[], Value | None], seconds: float = 180) -> Value:
    deadline = time.monotonic() + seconds
    while not (value := found()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{found} gave nothing in {seconds} s")
        time.sleep(0.05)
    return value


class Loopback:
    """Each process has a folder of its own, with its log. `env` adds to its environment."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._processes: list[subprocess.Popen[bytes]] = []
        self.address = ""

    def scheduler(self, *options: str, **env: str) -> subprocess.Popen[bytes]:
        file = self._folder / "scheduler.json"
        words = ("scheduler", "--port", "0", "--scheduler-file", str(file), *options)
        process = self._start(words, env)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        return process

    def worker(self, threads: int = 1, **env: str) -> subprocess.Popen[bytes]:
        words = ("worker", self.address, "--nthreads", str(threads), "--no-nanny")
        return self._start((*words, "--local-directory", "."), env)

    def close(self) -> None:
        for process in self._processes:
            process.kill()
            process.wait()

    def _start(self, words: tuple[str, ...], env: dict[str, str]) -> subprocess.Popen[bytes]:
        home = self._folder / f"{words[0]}-{len(self._processes)}"
        home.mkdir()
        with (home / "log").open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *_PRIVATE],
                cwd=home,
                env=os.environ | env,
                stdout=log,
                stderr=log,
            )
        self._processes.append(process)
        return process

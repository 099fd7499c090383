"""Measure what docs/clusters.md states: a cluster's speed and cost, stops, and kills."""

import argparse
import json
import os
import random
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from typing import Any
from unittest import mock

from distributed import Client

import feclab
from feclab import _store
from feclab._cluster import remote, workers
from scripts.benchmarks.workloads import WORKLOADS
from scripts.loopback import Loopback

_FOLDERS = count()


def _sweep(folder: Path, **changes: Any) -> Path:
    keys = ("code", "decoder", "quantization", "ebn0_db")
    path = folder / "sweep.yaml"
    path.write_text(json.dumps({key: getattr(WORKLOADS["A"], key) for key in keys} | changes))
    return path


def _point(folder: Path, seconds: float, **where: Any) -> dict[str, Any]:
    sweep, out = _sweep(folder, until={"max_seconds": seconds}), folder / str(next(_FOLDERS))
    with mock.patch("feclab._output.plot.write_plot"):
        return feclab.run(sweep, out=out, backend="cpu", **where).points[0]


@contextmanager
def _two_workers(folder: Path) -> Iterator[Any]:
    with closing(Loopback(folder)) as cluster:
        cluster.scheduler()
        cluster.worker()
        cluster.worker()
        client_type: Any = Client
        with client_type(cluster.address) as client:
            client.wait_for_workers(2)
            _point(folder, 1, scheduler=client)
            yield client


def _cpu_seconds(client: Any) -> list[float]:
    """Of the scheduler, of this process, and of each worker."""
    remote_ones = client.run(time.process_time).values()
    return [client.run_on_scheduler(time.process_time), time.process_time(), *remote_ones]


def speed(folder: Path, options: argparse.Namespace) -> None:
    """Two local threads and two one-thread workers take turns.

    The frames for each second of CPU time, of all processes together, suffer less from other load.
    """
    ratios: dict[str, list[float]] = {"wall clock": [], "CPU time": []}
    with _two_workers(folder) as client:
        for _ in range(options.rounds):
            start = time.process_time()
            here = _point(folder, options.seconds, threads=2)
            spent_here, start = time.process_time() - start, sum(_cpu_seconds(client))
            there = _point(folder, options.seconds, scheduler=client)
            spent_there = sum(_cpu_seconds(client)) - start
            ratios["wall clock"].append(there["sim_mbps"] / here["sim_mbps"])
            ratios["CPU time"].append(there["frames"] / spent_there * spent_here / here["frames"])
            print(f"threads {here['sim_mbps']:.0f} Mb/s, workers {there['sim_mbps']:.0f} Mb/s")
    for name, each in ratios.items():
        print(f"by {name}: {statistics.median(each):.0%} ({min(each):.0%} to {max(each):.0%})")


def cost(folder: Path, options: argparse.Namespace) -> None:
    """The CPU time of scheduler and client over the tasks of a run with tiny batches."""
    with (
        _two_workers(folder) as client,
        mock.patch.object(workers.ClusterWorkers, "batch_seconds", 1e-4),
        mock.patch.object(remote, "call", wraps=remote.call) as calls,
    ):
        before = _cpu_seconds(client)
        _point(folder, options.seconds, scheduler=client)
        after = _cpu_seconds(client)
    scheduler, here = ((after[i] - before[i]) / calls.call_count for i in range(2))
    print(
        f"{calls.call_count} tasks: scheduler {scheduler * 1e3:.1f} ms, client {here * 1e3:.1f} ms"
    )
    for seconds in (workers.SHORTEST_BATCH_SECONDS, workers.LONGEST_BATCH_SECONDS):
        print(f"batches of {seconds} s keep {seconds / max(scheduler, here):,.0f} threads busy")


def _start(sweep: Path, out: Path, **env: str) -> subprocess.Popen[bytes]:
    words = ["run", str(sweep), "--out", str(out), "--backend", "cpu", "--threads", "2"]
    return subprocess.Popen(
        [sys.executable, "-m", "feclab", *words],
        env=os.environ | env,
        stdout=subprocess.PIPE,
        # A shell's background jobs inherit a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def stops(folder: Path, options: argparse.Namespace) -> None:
    """The time from a signal to the end of the process."""
    slow = {"iterations": 10_000, "early_stop": "none"}
    cases: dict[str, dict[str, Any]] = {
        "simulating": {},
        "compiling": {},
        "slow batch": {"code": {"standard": "dvb-s2", "n": 64800, "rate": "1/2"}, "decoder": slow},
    }
    for name, changes in cases.items():
        warm = changes | {
            "until": {"max_frames": 1},
            "decoder": {**changes.get("decoder", WORKLOADS["A"].decoder), "iterations": 1},
        }
        _start(_sweep(folder, **warm), folder / "warm").communicate()
        sweep = _sweep(folder, until={"max_frames": 10**12}, **changes)
        for number in (signal.SIGINT, signal.SIGTERM):
            out = folder / str(next(_FOLDERS))
            cold = {"FECLAB_CACHE": str(out)} if name == "compiling" else {}
            with _start(sweep, out, **cold) as process:
                assert process.stdout is not None
                process.stdout.readline()
                time.sleep(0.3 if cold else 3)
                start = time.monotonic()
                process.send_signal(number)
                saved = b"Stopped" in process.communicate()[0]
            taken = time.monotonic() - start
            print(
                f"{name}, {number.name}: {taken:.2f} s{'' if saved else ', NOT SAVED'}", flush=True
            )


def kills(folder: Path, options: argparse.Namespace) -> None:
    """A run is killed and resumed until it ends, and then another, up to 50 kills in all."""

    def counts(out: Path) -> object:
        return {key: (n.tally, n.ended_at_error) for key, n in _store.latest(out)[1].items()}

    until = {"frame_errors": 200, "max_frames": 10**6}
    sweep = _sweep(folder, ebn0_db=[1.75, 2, 2.25, 2.5], until=until)
    start = time.monotonic()
    _start(sweep, folder / "whole").communicate()
    longest, moments, killed = 0.75 * (time.monotonic() - start), random.Random(1), 0
    while killed < 50:
        out, code = folder / str(next(_FOLDERS)), None
        while code != 0:
            with _start(sweep, out) as process:
                try:
                    process.wait(moments.uniform(0, longest) if killed < 50 else None)
                except subprocess.TimeoutExpired:
                    process.kill()
            if (code := process.returncode) > 0:
                sys.exit(f"a resumed run ended with {code}")
            killed += code < 0
        if counts(out) != counts(folder / "whole"):
            sys.exit(f"the counts differ after {killed} kills")
        print(f"{killed} kills so far: the counts are those of the undisturbed run", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (speed, cost, stops, kills)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=10, help="of each run of speed and cost")
    parser.add_argument("--rounds", type=int, default=5, help="of speed")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts[options.part](Path(folder), options)


if __name__ == "__main__":
    main()

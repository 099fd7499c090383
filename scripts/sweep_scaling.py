"""The processor time to load, store and plot sweeps of several sizes, with made-up counts."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from feclab import _store
from feclab._output.plot import write_plot
from feclab._output.points import measure, rows, write_csv
from feclab._records import RunRecord
from feclab._sweep import load_sweep
from feclab._tally import Tally
from feclab._until import Count


def _count(frames: int) -> Count:
    failed, wrong = np.arange(100) * (frames // 100), np.full(100, 10)
    counters = {"frames": frames, "frame_errors": 100, "bit_errors": 1000}
    counters |= {"bit_errors_squared": 10_000, "half_iterations": 10 * frames}
    return Count(Tally(counters, {}, failed, wrong), 1.0, True)


def _best(step: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        step()
        times.append(time.process_time() - start)
    return min(times)


def seconds(folder: Path, curves: int, points: int) -> list[float]:
    sweep = folder / "sweep.yaml"
    sweep.write_text(
        "code: {standard: wimax-ldpc, n: 2304, rate: 1/2}\nquantization: {llr_bits: 7}\n"
        f"ebn0_db: {{from: 0.03, to: {0.03 * points:.2f}, step: 0.03}}\n"
        f"vary: {{decoder.iterations: {list(range(1, curves + 1))}}}"
    )
    records = [curve.record() for curve in load_sweep(sweep).curves]
    run = RunRecord(str(sweep), "", "", "cpu", "", 1, 1, records)
    counts = {key: _count(100 + key.millidb**2) for key in run.point_keys()}

    def store() -> None:
        with _store.writing(folder) as opened:
            opened.save_run(run)
            for key, count in counts.items():
                opened.save({key: count})
        write_csv(folder / "points.csv", rows(measure(run, counts)))

    return [
        _best(lambda: [curve.record() for curve in load_sweep(sweep).curves]),
        _best(store),
        _best(lambda: write_plot(folder / "curves.png", {"": measure(*_store.latest(folder))})),
    ]


if __name__ == "__main__":
    print("curves  points a curve    load   store    plot (ms)")
    for size in (5, 10), (50, 10), (5, 100), (50, 100):
        with tempfile.TemporaryDirectory() as name:
            times = "".join(f"{1000 * each:8.1f}" for each in seconds(Path(name), *size))
        print(f"{size[0]:6}{size[1]:16}{times}")

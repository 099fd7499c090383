"""Time feclab's whole link by the wall clock. docs/performance.md explains the tables."""

import argparse
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path

from fec._settings import SettingError
from kernelkit import Backend, BackendError, select_backend
from kernelkit.cpu.backend import CpuBackend
from kernelkit.targets import cpu_targets
from scripts.benchmarks import aff3ct, cliffs, limit, runner
from scripts.benchmarks.timing import Measured, stage_nanoseconds, whole_link
from scripts.benchmarks.workloads import WORKLOADS, Workload, of_matrix

_FRAMES_APART = 2**40  # each round has frames of its own


def table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def spread(values: Sequence[float], form: str) -> str:
    return f"{statistics.median(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def error_rate(runs: Sequence[Measured]) -> str:
    errors, frames = sum(run.frame_errors for run in runs), sum(run.frames for run in runs)
    return f"{errors / frames:.1e} ({errors} in {frames:,})"


def speed_row(
    name: str, workload: Workload, backend: Backend, options: argparse.Namespace
) -> list[str]:
    ours, theirs = [], []
    for turn in range(options.rounds):
        ours.append(whole_link(workload, backend, options.seconds, turn * _FRAMES_APART))
        if options.aff3ct:
            theirs.append(aff3ct.run(options.aff3ct, workload, options.seconds, turn))
    row = [name, spread([run.mbps for run in ours], ".0f"), error_rate(ours)]
    if theirs:
        ratios = [one.mbps / other.mbps for one, other in zip(ours, theirs, strict=True)]
        row += [
            spread([run.mbps for run in theirs], ".3g"),
            error_rate(theirs),
            spread(ratios, ".2f"),
        ]
    return row


def limit_row(name: str, workload: Workload, backend: Backend, decoding_ns: float) -> list[str]:
    decoder, run = workload.task.decoder, whole_link(workload, backend, 0.3)
    rate, (unit, units) = limit.operations_per_second(backend), limit.work(decoder)
    vectors = units * run.half_iterations / run.frames / limit.lanes(decoder, backend)
    needed, spent = limit.needed_operations(decoder), decoding_ns * 1e-9 * rate / vectors
    return [
        name,
        unit,
        f"{needed:.1f}",
        f"{spent:.1f}",
        f"{rate / 1e9:.1f}",
        f"{needed / spent:.0%}",
    ]


def workloads(backend: Backend, options: argparse.Namespace) -> None:
    chosen = options.chosen
    titles = ["Workload", "feclab Mb/s", "FER"] + ["AFF3CT Mb/s", "FER", "Ratio"] * bool(
        options.aff3ct
    )
    table(titles, (speed_row(name, each, backend, options) for name, each in chosen.items()))
    stages = {
        name: list(stage_nanoseconds(each, backend).values()) for name, each in chosen.items()
    }
    table(
        ["ns per frame", "Source", "Encoder", "Channel", "Decoder", "Count"],
        ([name, *(f"{ns:,.0f}" for ns in times)] for name, times in stages.items()),
    )
    if backend.name == "cpu":
        table(
            [
                "Workload",
                "Unit",
                "Operations needed",
                "Time, in operations",
                "G operations/s",
                "Of the limit",
            ],
            (limit_row(name, each, backend, stages[name][-2]) for name, each in chosen.items()),
        )


def vector_units(_: Backend, options: argparse.Namespace) -> None:
    backends = [CpuBackend(target) for target in cpu_targets()]

    def row(name: str) -> list[str]:
        rounds = [
            [whole_link(options.chosen[name], each, options.seconds / 3).mbps for each in backends]
            for _ in range(options.rounds)
        ]
        best = [max(speeds) for speeds in zip(*rounds, strict=True)]
        return [name, *(f"{mbps:.0f} ({mbps / best[0]:.0%})" for mbps in best)]

    table(["Mb/s", *(each.target.name for each in backends)], map(row, options.chosen))


def slowest_codes(backend: Backend, options: argparse.Namespace) -> None:
    for title, converging in (("10 iterations", False), ("Stopping early", True)):
        speeds = cliffs.speeds(cliffs.ldpc_codes(converging=converging), backend, options.rounds)
        ranked = sorted(speeds.items(), key=lambda pair: pair[1])
        ends, best = ranked[:3] + ranked[-1:], ranked[-1][1]
        table(
            [title, "G edges/s", "Of the best"],
            ([name, f"{speed / 1e9:.1f}", f"{speed / best:.0%}"] for name, speed in ends),
        )
    lte, dvb = (
        cliffs.speeds(cliffs.turbo_schedules(WORKLOADS[name]), backend, options.rounds)
        for name in "CD"
    )
    table(
        ["G trellis steps/s", "C", "D"],
        (
            [name, *(f"{s[name] / 1e9:.2f} ({s[name] / s['serial']:.0%})" for s in (lte, dvb))]
            for name in lte
        ),
    )


def command(_: Backend, options: argparse.Namespace) -> None:
    rounds = [
        [
            runner.sweep_mbps(options.seconds, processes=p, threads=t)
            for p, t in ((1, 1), (1, 2), (2, 1))
        ]
        for _ in range(options.rounds)
    ]
    figures = {
        "`feclab --help`": f"{runner.help_seconds():.2f} s",
        "First counts, warm cache": f"{runner.first_counts_seconds(cold=False):.2f} s",
        "First counts, cold cache": f"{runner.first_counts_seconds(cold=True):.2f} s",
        "Runner and store": f"{runner.overhead(5 * options.seconds):.1%}",
        "Two threads over one": spread([threads / one for one, threads, _ in rounds], ".2f"),
        "Two processes over one": spread([two / one for one, _, two in rounds], ".2f"),
    }
    table(["Workload A", "Measured"], figures.items())


def main(arguments: Sequence[str] | None = None) -> None:
    parts = {
        "workloads": workloads,
        "units": vector_units,
        "cliffs": slowest_codes,
        "command": command,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts, default="workloads")
    parser.add_argument("--aff3ct", type=Path, metavar="PATH", help="alternate with this binary")
    parser.add_argument("--backend", choices=("cpu", "cuda"), default="cpu")
    parser.add_argument("--workloads", nargs="*", choices=WORKLOADS, default=list(WORKLOADS))
    parser.add_argument("--matrix", type=Path, metavar="FILE", help="also time A's decoder on it")
    parser.add_argument("--seconds", type=float, default=3, help="of each round")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args(arguments)
    if options.aff3ct and not options.aff3ct.is_file():
        parser.error(f"--aff3ct names {options.aff3ct}, which is no file")
    if options.seconds <= 0 or options.rounds < 1:
        parser.error("--seconds and --rounds should be above 0")
    options.chosen = {name: WORKLOADS[name] for name in options.workloads}
    try:
        if options.matrix:
            matrix = of_matrix(options.matrix)
            options.chosen[matrix.task.code.name] = matrix
        backend = select_backend(options.backend)
    except (BackendError, SettingError) as error:
        parser.error(str(error))
    print(backend.device)
    parts[options.part](backend, options)


if __name__ == "__main__":
    main()

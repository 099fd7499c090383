"""One search, from its formats to its files."""

import shlex
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from rich.console import Console

from feclab._job import write_points
from feclab._machine import Machine
from feclab._output import front
from feclab._output.files import write_whole
from feclab._output.sweep_file import as_yaml, sections, sweep_text
from feclab._records import RunRecord
from feclab._search.findings import COSTS, Findings
from feclab._search.space import Space
from feclab._search.strategy import Search
from feclab._session import session, stop_notice
from feclab._study.loss import Loss
from feclab._sweep import Curve
from feclab._target import Target


def run_search(
    space: Space,
    target: Target,
    max_loss_db: float,
    out: Path | None,
    machine: Machine,
    console: Console,
) -> Findings | None:
    """None if it was stopped."""
    folder = Path("results", f"{space.sweep.path.stem}-search") if out is None else out
    cost = COSTS[space.cost]

    def tell(formats: list[Curve], losses: dict[str, Loss]) -> None:
        best = min(losses, key=lambda name: losses[name].db, default=None)
        news = f"{best} loses {losses[best].db:.3f} dB" if best else "all dropped"
        number = f"{len(formats)} format{'s' * (len(formats) > 1)}"
        price = cost.form.format(space.costs[formats[0].name])
        console.print(f"  {cost.column} {price}, {number}: {news}")

    with session(space.sweep, folder, machine, console) as work:
        base = space.baseline
        console.print(f"{base.task.code.name}. {base.name}: {base.task.decoder.summary}")
        console.print(f"Searching {len(space.formats):,} formats at {target}, by {cost.title}.")
        work.warn(space.sweep.warnings)
        search = Search(space, target, max_loss_db, tell)
        with work.simulating() as (runner, progress):
            progress.stage = "Searching"
            runner.follow(search.plan())
        if work.stopped:
            console.out(stop_notice(folder))
            return None
        run = work.record(search.curves())
        found = replace(search.findings(), sweep_file=_sweep_file(space, target, max_loss_db))
        work.store.save_run(run, asdict(found))
        write_points(folder, run, work.store.counts(run.point_keys()), plot=True)
        names = _write_findings(folder, run, found)
        front.print_front(console, found)
        for curve in run.curves:
            if found.winner and curve.name == found.winner.curve:
                work.warn(f"{curve.name}: {warning}" for warning in curve.warnings)
        console.out(f"Wrote {', '.join(names)} and curves.png in {folder}")
        return found


def _sweep_file(space: Space, target: Target, max_loss_db: float) -> str:
    words = ["feclab", "search", space.sweep.path.name, f"--{target.rate}", f"{target.level:g}"]
    words += ["--max-loss-db", f"{max_loss_db:g}", "--cost", space.cost]
    words += ["--precision-db", f"{float(target.precision_db):g}"]
    if any(curve.name == space.baseline.name for curve in space.sweep.curves):
        words += ["--baseline", space.baseline.name]
    return as_yaml(space.settings.raw(), [shlex.join(words)])


def _write_findings(folder: Path, run: RunRecord, found: Findings) -> list[str]:
    from feclab._output import pareto
    from feclab._output.points import write_csv
    from feclab._output.style import write_figure

    rows = [found.row(one) for one in found.formats]
    columns = dict.fromkeys(key for row in rows for key in row)
    write_csv(
        folder / "search.csv", [{key: _cell(row.get(key)) for key in columns} for row in rows]
    )
    write_figure(folder / "pareto.png", lambda: pareto.draw(found))
    names = ["search.csv", "pareto.png", "points.csv"]
    if found.winner is None:
        # That of an earlier search would pass for this one's.
        (folder / "best.yaml").unlink(missing_ok=True)
        return names
    base, best = run.curves[0], next(c for c in run.curves if c.name == found.winner.curve)
    # From one start, the two curves get the same SNRs, and are paired.
    curves = {base.name: sections(base), best.name: sections(replace(best, snrs=base.snrs))}
    text = sweep_text(run.seed, curves, [f"The cheapest format {found.goal}, and its baseline."])
    write_whole(folder / "best.yaml", text.encode())
    return ["best.yaml", *names]


def _cell(value: Any) -> Any:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else value

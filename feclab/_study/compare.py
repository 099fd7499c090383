"""The loss table of a run."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fec._settings import choices
from feclab._errors import FeclabError
from feclab._records import CurveRecord, PointKey, RunRecord
from feclab._study.crossing import Crossing, crossing
from feclab._study.floor import steepest_fall
from feclab._study.loss import loss
from feclab._study.series import Series
from feclab._target import Rate, Target
from feclab._until import Count


@dataclass(frozen=True)
class Comparison:
    """One row of `feclab compare`. Figures that the counts do not support are None."""

    curve: str
    ebn0_db: float | None
    ebn0_low: float | None
    ebn0_high: float | None
    baseline: str
    loss_db: float | None
    loss_low: float | None
    loss_high: float | None
    status: str
    note: str


def series_of(curve: CurveRecord, counts: Mapping[PointKey, Count], rate: Rate) -> Series:
    known = {snr.millidb: counts.get(curve.key(snr)) for snr in curve.snrs}
    points = {snr: count.tally for snr, count in known.items() if count and count.tally.frames}
    return Series(curve.task, curve.snrs[0].axis, curve.k, rate, points)


def waterfalls(curves: Sequence[CurveRecord], series: Sequence[Series]) -> list[Series]:
    """For each curve, the steepest of those with its code, channel, schedule and iterations."""
    kinds = [
        (_link(curve), *map(curve.settings["decoder"].get, ("schedule", "iterations")))
        for curve in curves
    ]
    steepest = dict(sorted(zip(kinds, series, strict=True), key=lambda p: steepest_fall(p[1])))
    return [steepest[kind] for kind in kinds]


def own_target(run: RunRecord) -> Target | None:
    """The target of the first curve that was run with one."""
    keys = next((curve.target for curve in run.curves if curve.target), None)
    return Target.model_validate(keys) if keys else None


def compare(
    run: RunRecord, counts: Mapping[PointKey, Count], target: Target, baseline: str | None = None
) -> list[Comparison]:
    """`baseline` is a curve's name or label. By default it is the first curve on the same link."""
    series = [series_of(curve, counts, target.rate) for curve in run.curves]
    crossings = {
        curve.name: crossing(one, target.level, waterfall)
        for curve, one, waterfall in zip(
            run.curves, series, waterfalls(run.curves, series), strict=True
        )
    }
    eligible = run.curves if baseline is None else _named(run.curves, baseline)
    by_link = defaultdict(list)
    for curve in eligible:
        by_link[_link(curve)].append(curve)
    rows = []
    for curve in run.curves:
        peers = by_link.get(_link(curve), eligible)
        if baseline is None:
            base = peers[0]
        else:
            base = max(peers, key=lambda peer: len(peer.varied.items() & curve.varied.items()))
        rows.append(_row(curve, crossings[curve.name], base, crossings[base.name]))
    return rows


def _named(curves: Sequence[CurveRecord], name: str) -> list[CurveRecord]:
    found = [c for c in curves if c.name == name] or [c for c in curves if c.label == name != ""]
    if not found:
        known = choices(name, [curve.name for curve in curves[:20]], "curves")
        raise FeclabError(f"--baseline {name}: no curve has this name or label; {known}")
    return found


def _link(curve: CurveRecord) -> str:
    code = {key: value for key, value in curve.settings["code"].items() if key != "file"}
    return json.dumps([code, curve.settings["channel"]], sort_keys=True)


def _to_ebn0(curve: CurveRecord) -> float:
    return curve.snrs[0].ebn0_db - curve.snrs[0].millidb / 1000


def _row(curve: CurveRecord, own: Crossing, base: CurveRecord, theirs: Crossing) -> Comparison:
    def interval(middle: float | None, shift: float, margin: float) -> list[float | None]:
        return [None if middle is None else middle + shift + way * margin for way in (0, -1, 1)]

    lost = loss(own, theirs)
    ebn0_db, ebn0_low, ebn0_high = interval(own.snr_db, _to_ebn0(curve), own.margin_db)
    loss_db, loss_low, loss_high = interval(
        lost.db if lost else None, _to_ebn0(curve) - _to_ebn0(base), lost.margin_db if lost else 0
    )
    return Comparison(
        curve=curve.name,
        ebn0_db=ebn0_db,
        ebn0_low=ebn0_low,
        ebn0_high=ebn0_high,
        baseline=base.name,
        loss_db=loss_db,
        loss_low=loss_low,
        loss_high=loss_high,
        status=own.status.value,
        note=own.note or ("" if lost else f"no loss, as the baseline's status is {theirs.status}"),
    )

"""The curves that flatten out, and the signal that is to blame."""

from collections.abc import Mapping

from channels import Snr
from fec._settings import SettingError
from feclab._diagnosis import FEWEST_FRAMES, Diagnosis, diagnose
from feclab._output.progress import SNR_NAMES
from feclab._output.terminal import decibels
from feclab._records import CurveRecord, PointKey, RunRecord
from feclab._report.blocks import Block, Heading
from feclab._study.compare import series_of, waterfalls
from feclab._study.floor import floor_start, slow_tail
from feclab._study.series import Series
from feclab._sweep.snrs import AXES
from feclab._task import Task, task_of
from feclab._until import Count
from kernelkit import BackendError

# Each compiles several decoders.
_MOST_DIAGNOSED = 4


def floors(run: RunRecord, counts: Mapping[PointKey, Count]) -> list[Block]:
    series = [series_of(curve, counts, "fer") for curve in run.curves]
    blocks: list[Block] = []
    diagnosed = 0
    for curve, one, waterfall in zip(
        run.curves, series, waterfalls(run.curves, series), strict=True
    ):
        start, cause = floor_start(one, waterfall), None
        suspect = slow_tail(one) if start is None else start
        if suspect is None:
            continue
        if curve.settings["quantization"] != "float" and diagnosed < _MOST_DIAGNOSED:
            cause = _cause(curve, one, suspect)
            diagnosed += 1
        # A tail that is only slow counts as a floor if a wider word cures it.
        if start is not None or (isinstance(cause, Diagnosis) and cause.signal):
            blocks += [Heading(curve.name), _described(one, suspect)]
            blocks += [cause.text if isinstance(cause, Diagnosis) else cause] if cause else []
    return blocks


def _described(series: Series, start: int) -> str:
    first, last = (
        f"{series.value(snr):.1e} at {decibels(snr / 1000)} dB"
        for snr in (start, series.snrs_with_errors[-1])
    )
    axis = SNR_NAMES[series.axis]
    return f"This curve has an error floor: its FER goes only from {first} to {last} ({axis})."


def _recorded_task(curve: CurveRecord) -> Task | None:
    """None if its files are gone, or if its settings alone do not give the stored counts."""
    try:
        task = task_of(curve.settings)
    except SettingError:
        return None
    return task if task.key == curve.task else None


def _cause(curve: CurveRecord, series: Series, start: int) -> Diagnosis | str:
    """What the failed frames of the floor show, or why they show nothing."""
    telling = [snr for snr in series.snrs if series.points[snr].frame_errors >= FEWEST_FRAMES]
    if not telling or telling[-1] < start:
        return "Too few frames have failed on it to find the cause."
    if (task := _recorded_task(curve)) is None:
        return "Its cause is not known, as this decoder cannot be built again from its settings."
    snr = Snr(AXES[f"{series.axis}_db"], telling[-1])
    try:
        found = diagnose(task, snr, series.points[snr.millidb])
    except BackendError as error:
        return f"Its cause is not known, as the failed frames could not be decoded again: {error}"
    return found or "This decoder has no probes that could name the cause."

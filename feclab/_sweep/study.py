"""The sections that turn a curve into a study: `target` and `probes`."""

from dataclasses import replace

from fec._settings import SettingError, spelling
from feclab._sweep.curve import Curve
from feclab._sweep.tree import Node, refusal
from feclab._target import Target
from feclab._until import Until

_SWITCH = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


def with_study(curve: Curve, settings: Node) -> Curve:
    if probes := settings.keys.get("probes"):
        if (switch := str(spelling(probes.raw()))) not in _SWITCH:
            raise probes.error("probes", "should be true or false")
        curve = replace(curve, task=replace(curve.task, probes=_SWITCH[switch]))
    if "target" not in settings.keys:
        return curve
    try:
        target = Target.read(settings.keys["target"].raw())
    except SettingError as error:
        origin = settings.nearest(error.key).origin
        raise refusal(origin, error.key, error.value, error.problem) from None
    # The precision ends a point. Only limits that the file itself gives may end it sooner.
    given = settings.keys["until"].keys if "until" in settings.keys else {}
    limits = {
        key: getattr(curve.until, key) for key in ("max_frames", "max_seconds") if key in given
    }
    return replace(curve, snrs=curve.snrs[:1], until=Until(**limits), target=target)

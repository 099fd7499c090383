"""Why a fixed-point format fails, found by experiment.

Counts cannot tell, as a sound decoder saturates often too. So failed frames are decoded again with
one word at a time made wider, at the same step.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from channels import Snr
from fec import _api, _families
from fec._settings import SettingError
from fec._spec import DecoderSpec
from feclab import _link
from feclab._tally import Tally
from feclab._task import Task
from kernelkit import select_backend

MOST_FRAMES = 200
FEWEST_FRAMES = 5
# One bit comes first: a much wider message makes the posteriors saturate in its place.
EXTRA_BITS = (1, 3)


@dataclass(frozen=True)
class Diagnosis:
    """Of `frames` failed frames, `cured[signal]` are right once that signal's word is wider.

    `signal` is the one that cures most, if that is at least half, and `key` is its word length.
    """

    frames: int
    cured: dict[str, int]
    signal: str | None
    key: str | None
    text: str


def diagnose(task: Task, snr: Snr, tally: Tally) -> Diagnosis | None:
    """None for a float decoder, and for too few failed frames to go by."""
    decoder, failed = task.decoder, tally.failed_frames[:MOST_FRAMES]
    signals = {signal.name: signal for signal in decoder.signals}
    keys = {name: signal.key for name, signal in signals.items() if signal.key}
    if decoder.quantizer.is_float or len(failed) < FEWEST_FRAMES or not keys:
        return None
    cpu = select_backend("cpu")
    message, soft = _link.replay(task, snr, failed, cpu)

    def right_with(words: dict[str, Any]) -> NDArray[np.bool_]:
        try:
            wider = _families.lower(decoder.code, decoder.settings["decoder"], words)
        except SettingError:  # the word is as wide as it can be
            return np.zeros(len(failed), bool)
        return np.asarray((_api.decode(decoder.scheduling(wider), np, soft).bits == message).all(1))

    given, count = decoder.settings["quantization"], len(failed)
    cured = dict.fromkeys(keys, 0)
    for bits in EXTRA_BITS:
        trials = {name: decoder.widened(key, bits) for name, key in keys.items()}
        with ThreadPoolExecutor(cpu.default_threads, "compile") as pool:
            right = dict(zip(keys, pool.map(right_with, trials.values()), strict=True))
        for name, words in trials.items():
            # A word that had to grow with this one keeps the credit for what it cures alone.
            along = [right[n] for n, key in keys.items() if n != name and words[key] != given[key]]
            cured[name] = max(cured[name], int((right[name] & ~np.any(along, 0)).sum()))
        best = max(cured, key=cured.__getitem__)
        if 2 * cured[best] >= count:
            key, rest = keys[best], [f"{n} {cured[n]}" for n in keys if n != best]
            fault = "saturates" if signals[best].saturates else "overflows"
            text = (
                f"The {best} signal {fault}: with {key} {given[key] + bits} in place of"
                f" {given[key]}, at the same step, {cured[best]} of {count} failed frames decode."
            )
            text += f" A wider word elsewhere cures: {', '.join(rest)}." if rest else ""
            return Diagnosis(count, cured, best, key, text)
    together = int(right_with(_all_wider(decoder, list(keys.values()))).sum())
    return Diagnosis(count, cured, None, None, _no_single_cause(together, count))


def _all_wider(decoder: DecoderSpec, keys: list[str]) -> dict[str, Any]:
    given = decoder.settings["quantization"]
    return {**given, **{key: given[key] + EXTRA_BITS[-1] for key in keys}}


def _no_single_cause(together: int, count: int) -> str:
    result = f"with {EXTRA_BITS[-1]} more bits in every word, {together} of {count} failed frames"
    if 2 * together >= count:
        return f"Several signals saturate: no one wider word cures half, but {result} decode."
    return (
        f"Saturation is not the main cause: {result} decode. That leaves the noise, the"
        " iteration limit, the algorithm and the step."
    )

"""From checked turbo settings to a decoder's parts. What makes no sense is refused here."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from fec._quantizer import Quantizer
from fec._settings import SettingError, plain, spelling
from fec._spec import Family
from fec._turbo.code import TurboCode
from fec._turbo.decoder import TurboDecoder
from fec._turbo.formats import fixed_point
from fec._turbo.parts import Arithmetic, FloatingPoint
from fec._turbo.schedule import Schedule
from fec._turbo.settings import DecoderKeys, QuantizationKeys
from fec._turbo.trellis import Trellis

# In steps. A unit of fixed length goes round a short circular block more than once.
_LONGEST_ACQUISITION = 256
_MOST_ACQUIRED = 100_000  # steps, over all windows

# Keys that need one value of a key of `decoder`.
_NEEDS = {
    "decoder.delay": ("schedule", "shuffled"),
    "decoder.acquisition": ("boundary", "acquisition"),
    "quantization.correction": ("algorithm", "log-map"),
    "quantization.extrinsic_reference": ("extrinsic", "symbol"),
}


def _applies(key: str, decoder: Mapping[str, Any]) -> bool:
    if key not in _NEEDS:
        return True
    other, needed = _NEEDS[key]
    return bool(
        spelling(decoder.get(other, DecoderKeys.model_fields[other].default or needed)) == needed
    )


def _refuse_nonsense(code: TurboCode, keys: DecoderKeys, word: QuantizationKeys | None) -> None:
    given = {f"decoder.{key}": value for key, value in keys.resolved().items()}
    given |= {f"quantization.{key}": v for key, v in (word.resolved() if word else {}).items()}

    def refuse(key: str, wrong: Callable[[Any], bool], problem: str) -> None:
        if key in given and wrong(given[key]):
            raise SettingError(key, given[key], problem)

    if code.trellis.inputs == 2:
        problem = f"{code.name} is double-binary, so its trellis is of radix 4 as it stands"
        refuse("decoder.radix", lambda radix: radix != 4, problem)
    else:
        problem = f"it is for double-binary codes, and {code.name} is single-binary"
        refuse("decoder.extrinsic", lambda level: level != "bit", problem)
        refuse("quantization.extrinsic_reference", bool, problem)
        problem = f"radix 4 takes two trellis steps at a time, and {code.name} has an odd number"
        refuse("decoder.radix", lambda radix: radix == 4 and code.steps % 2 == 1, problem)
    problem = "it needs a code with a CRC, such as lte-turbo with `crc: 24B`"
    refuse("decoder.early_stop", lambda stop: stop == "crc" and code.crc is None, problem)
    for key, (other, needed) in _NEEDS.items():
        if key in given and not _applies(key, keys.resolved()):
            raise SettingError(key, given[key], f"it needs `{other}: {needed}` under decoder")
    per_stage = 2 if keys.radix == 4 and code.trellis.inputs == 1 else 1
    for key in ("decoder.window", "decoder.acquisition"):
        refuse(key, lambda steps: steps % per_stage != 0, "should be even in radix 4")
    longest = max(code.steps, _LONGEST_ACQUISITION)
    refuse("decoder.acquisition", lambda steps: steps > longest, f"should be at most {longest}")
    stages = code.steps // per_stage
    problem = f"should be at most {stages}, as a sub-block takes at least one step of the recursion"
    refuse("decoder.sub_blocks", lambda count: count > stages, problem)
    if not code.circular and keys.window is None and keys.sub_blocks == 1:
        problem = f"it needs window or sub_blocks, as both ends of {code.name} are known"
        refuse("decoder.boundary", lambda boundary: boundary != "message-passing", problem)


def _with_defaults(code: TurboCode, keys: DecoderKeys) -> DecoderKeys:
    couples = code.trellis.inputs == 2
    defaults = {
        "scale": Fraction(1) if keys.algorithm == "log-map" else Fraction(3, 4),
        "radix": 4 if couples else 2,
        "extrinsic": "symbol" if couples else "bit",
        "delay": 0 if keys.schedule == "shuffled" else None,
        "acquisition": 32 if keys.boundary == "acquisition" else None,
    }
    return keys.model_copy(update={k: v for k, v in defaults.items() if getattr(keys, k) is None})


def _schedule(code: TurboCode, trellis: Trellis, keys: DecoderKeys) -> Schedule:
    per_stage = trellis.inputs // code.trellis.inputs
    stages = code.steps // per_stage
    schedule = Schedule(
        stages=stages,
        circular=code.circular,
        sub_blocks=keys.sub_blocks,
        window=keys.window and keys.window // per_stage,
        butterfly=keys.window_order == "butterfly",
        one_unit=keys.window_order == "sequential",
        boundary=keys.boundary,
        acquisition=(keys.acquisition or 0) // per_stage,
        delays=None if keys.delay is None else np.full((2, code.block), keys.delay),
    )
    if keys.acquisition and keys.acquisition * len(schedule.windows) > _MOST_ACQUIRED:
        windows = len(schedule.windows)
        problem = f"with {windows} windows it should be at most {_MOST_ACQUIRED // windows}"
        raise SettingError("decoder.acquisition", keys.acquisition, problem)
    return schedule


def _describe(code: TurboCode, keys: DecoderKeys) -> list[str]:
    values, cut = keys.resolved(), keys.sub_blocks > 1 or keys.window is not None
    single = code.trellis.inputs == 1
    parts = {
        f"{keys.schedule} {keys.algorithm}": True,
        f"scale {values['scale']}": True,
        f"{values['iterations']} iterations": True,
        "radix 4": single and keys.radix == 4,
        "bit-level extrinsics": not single and keys.extrinsic == "bit",
        f"{keys.sub_blocks} sub-blocks": keys.sub_blocks > 1,
        f"window {keys.window}": keys.window is not None,
        keys.window_order: keys.window_order != "backward-forward",
        f"{keys.boundary} {keys.acquisition or 'boundaries'}": cut
        or keys.boundary != "message-passing",
        f"delay {keys.delay}": bool(keys.delay),
    }
    return [text for text, shown in parts.items() if shown]


def _lower(code: TurboCode, keys: DecoderKeys, word: QuantizationKeys | None) -> TurboDecoder:
    _refuse_nonsense(code, keys, word)
    keys, single = _with_defaults(code, keys), code.trellis.inputs == 1
    assert keys.scale is not None
    trellis = code.trellis.squared() if single and keys.radix == 4 else code.trellis
    arithmetic: Arithmetic
    resolved: dict[str, Any] | str
    if word is None:
        quantizer, resolved, numbers, warnings = Quantizer(), "float", "float", list[str]()
        arithmetic = FloatingPoint(keys.algorithm == "log-map", keys.scale)
    else:
        quantizer, arithmetic, resolved, numbers, warnings = fixed_point(code, trellis, keys, word)
    if single and keys.scale < Fraction(1, 2):
        warnings.append(
            f"scale {plain(keys.scale)} multiplies true LLRs; a design whose metrics are twice "
            f"the LLR means {plain(2 * keys.scale)} by it"
        )
    return TurboDecoder(
        code=code,
        settings={"decoder": keys.resolved(), "quantization": resolved},
        summary=", ".join([*_describe(code, keys), numbers]),
        warnings=tuple(warnings),
        half_iterations=int(2 * keys.iterations),
        quantizer=quantizer,
        trellis=trellis,
        schedule=_schedule(code, trellis, keys),
        arithmetic=arithmetic,
        symbols=keys.extrinsic == "symbol",
        stop=keys.early_stop,
    )


FAMILY = Family("turbo", DecoderKeys, QuantizationKeys, _lower, _applies)

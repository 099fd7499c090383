"""The formats that are searched where a sweep varies no word length."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from fec._settings import exact, plain

Keys = dict[str, Any]

# Each has few binary digits, so that a chip can divide by it.
_STEPS = [1 / 32, 3 / 64, 1 / 16, 3 / 32, 1 / 8, 3 / 16, 1 / 4, 5 / 16, 3 / 8, 1 / 2, 5 / 8, 3 / 4]
_STEPS += [7 / 8, 1, 5 / 4, 3 / 2, 2, 5 / 2]
_STEP_SPAN = 1.6
_LDPC_STEPS = {3: 1.75, 4: 1, 5: 0.625, 6: 0.375, 7: 0.2}


def _ldpc_words() -> Iterator[tuple[Keys, float]]:
    for message_bits, step in _LDPC_STEPS.items():
        for app_bits in range(message_bits + 1, message_bits + 4):
            # Channel values wider than the messages gain nothing, and raise the floor.
            words = {"llr_bits": message_bits, "app_bits": app_bits}
            yield words | {"message_bits": message_bits}, step


def _turbo_words() -> Iterator[tuple[Keys, float]]:
    for llr_bits in range(3, 7):
        for extrinsic_bits in range(llr_bits, llr_bits + 3):
            for metric_bits in range(extrinsic_bits + 2, extrinsic_bits + 5):
                words = {"llr_bits": llr_bits, "extrinsic_bits": extrinsic_bits}
                yield words | {"metric_bits": metric_bits}, 1.25 * 0.6 ** (llr_bits - 3)


def _viterbi_words() -> Iterator[tuple[Keys, float]]:
    for llr_bits, step in {2: 2.5, 3: 1.75, 4: 1, 5: 0.625, 6: 0.375}.items():
        yield {"llr_bits": llr_bits}, step


class _Family(NamedTuple):
    """`words` come with the LLR step in the middle of those tried. `scales` have a rounding."""

    words: Callable[[], Iterator[tuple[Keys, float]]]
    scales: tuple[tuple[float, str], ...]


FAMILIES = {
    "ldpc": _Family(_ldpc_words, ((0.875, "floor"), (0.875, "nearest"), (0.75, "nearest"))),
    "turbo": _Family(_turbo_words, ((0.75, "floor"), (0.75, "nearest"))),
    "convolutional": _Family(_viterbi_words, ()),
}


def entries(
    family: str, decoder: Mapping[str, Any], rounding: str | None, *, samples: bool
) -> Iterator[Keys]:
    """Entries of `curves`. A scale or an offset is searched too where `decoder` has one.

    `rounding` is the `scale_rounding` that the sweep asks for, if any.
    """
    for words, llr_step in FAMILIES[family].words():
        # A sample stands for an LLR of 2 / sigma^2, which is about 3 near the waterfall.
        middle = llr_step / 3 if samples else llr_step
        for step in (step for step in _STEPS if 1 / _STEP_SPAN <= step / middle <= _STEP_SPAN):
            label = f"{'/'.join(map(str, words.values()))} bits, step {step}"
            quantization = words | {"sample_step" if samples else "llr_step": step}
            if "scale" in decoder:
                tunings = _scales(FAMILIES[family], decoder["scale"], rounding)
            elif "offset" in decoder:
                tunings = _offsets(decoder["offset"], step)
            else:
                tunings = {"": {}}
            for text, keys in tunings.items():
                yield {"label": label + text, "quantization": quantization, **keys}


def _scales(family: _Family, own: object, rounding: str | None) -> dict[str, Keys]:
    tunings = {}
    for scale, way in [(plain(exact(own)), family.scales[0][1]), *family.scales]:
        keys: Keys = {"decoder.scale": scale}
        if not rounding:
            keys["quantization.scale_rounding"] = way
        nearest = (rounding or way) == "nearest"
        tunings[f", scale {scale}{' nearest' * nearest}"] = keys
    return tunings


def _offsets(own: object, step: float) -> dict[str, Keys]:
    """The whole numbers of steps on either side of the sweep's offset."""
    units = max(int(exact(own) / exact(step)), 1)
    offsets = (plain(whole * exact(step)) for whole in (units, units + 1))
    return {f", offset {offset}": {"decoder.offset": offset} for offset in offsets}

"""Random turbo decoders, and what they are tried on."""

import numpy as np
from hypothesis import strategies as st

from fec import _families

CODES = [
    {"standard": "lte-turbo", "k": 40},
    {"standard": "lte-turbo", "k": 56, "n": 75, "rv": 1},
    {"standard": "lte-turbo", "k": 43, "filler_bits": 5, "n": 333},
    {"standard": "umts-turbo", "k": 71},
    {"standard": "umts-turbo", "k": 146},
    {"standard": "wimax-turbo", "k": 48},
    {"standard": "wimax-turbo", "k": 72, "rate": "3/4"},
    {"standard": "dvb-rcs", "k": 96, "rate": "2/5"},
    {"standard": "homeplug-av", "k": 128},
]


def lowered(code, decoder=None, quantization="float"):
    return _families.lower(_families.build_code(code), decoder or {}, quantization)


def one_of(*values):
    return st.sampled_from(values)


@st.composite
def schedules(draw, code):
    keys, couples = {}, code.circular
    if not couples and code.steps % 2 == 0:
        keys["radix"] = draw(one_of(2, 4))
    unit = keys.get("radix", 2) // 2
    keys["extrinsic"] = draw(one_of("symbol", "bit")) if couples else "bit"
    keys["sub_blocks"] = draw(one_of(1, 2, 3, 7, code.steps // unit))
    keys["window"] = draw(st.none() | st.integers(1, 20).map(lambda stages: unit * stages))
    keys["window_order"] = draw(one_of("backward-forward", "butterfly", "sequential"))
    if couples or keys["window"] or keys["sub_blocks"] > 1:
        keys["boundary"] = draw(one_of("message-passing", "acquisition", "uniform"))
    if keys.get("boundary") == "acquisition":
        keys["acquisition"] = unit * draw(one_of(1, 3, 8, 30))
    keys["schedule"] = draw(one_of("shuffled", "serial"))
    if keys["schedule"] == "shuffled":
        keys["delay"] = draw(one_of(0, 1, 5, 1000))
    return keys


@st.composite
def words(draw, keys):
    word = {
        "llr_bits": draw(one_of(6, 2, 3, 4, 8, 11, 16)),
        "extrinsic_bits": draw(st.integers(2, 16)),
        draw(one_of("llr_step", "sample_step")): draw(one_of(0.25, 0.01, 0.1, 1)),
        "metric_bits": draw(st.none() | st.integers(2, 18)),
        "posterior_bits": draw(st.none() | st.integers(2, 18)),
        "normalization": draw(one_of("modulo", "subtract")),
        "scale_rounding": draw(one_of("floor", "nearest")),
    }
    if keys["extrinsic"] == "symbol":
        word["extrinsic_reference"] = draw(one_of("symbol-00", "likeliest"))
    if keys["algorithm"] == "log-map":
        word["correction"] = draw(one_of(None, (3, 3, 3, 0), (300, 1)))
    return word


@st.composite
def decoders(draw):
    code_keys = draw(st.sampled_from(CODES))
    keys = draw(schedules(_families.build_code(code_keys))) | {
        "algorithm": draw(one_of("max-log-map", "log-map")),
        "scale": draw(one_of(0.75, 0.875, 0.7, "2/3", 1, 0.01)),
        "iterations": draw(one_of(3, 2.5, 4, 1, 0.5, 0)),
        "early_stop": draw(one_of("none", "agreement")),
    }
    return lowered(code_keys, keys, draw(words(keys) | words(keys) | st.just("float")))


def soft_values(code, frames, seed):
    """The zero word at many noise levels, then noise alone, full scale, zeros and infinities."""
    rng = np.random.default_rng(seed)
    sigma = np.linspace(0.5, 1.3, frames)[:, None]
    soft = (1 + sigma * rng.normal(size=(frames, code.n))) * 2 / sigma**2
    for row, size in enumerate((3, 1e4, 0, np.inf)):
        soft[row] = size * rng.choice([-1, 1], code.n)
    return soft.astype(np.float32)

"""The few decoders that these tests share, as each one costs a compilation."""

import numpy as np

import fec
from channels import ChannelSettings, Snr
from fec import _families
from feclab import _link
from feclab._task import Task
from kernelkit import select_backend

CODE = {"standard": "wimax-ldpc", "n": 576, "rate": "1/2"}
WORDS = {"llr_bits": 7, "message_bits": 5, "llr_step": 0.625}
FORMATS = {
    "plain": ({}, WORDS),
    "rtl": (
        {"algorithm": "offset-min-sum", "offset": 0.125, "early_stop": "pass-parity"},
        {"llr_bits": 5, "app_bits": 6, "message_bits": 4, "q_bits": 6, "sample_step": 0.125}
        | {"store": "applied", "clamp": "after-scale"},
    ),
    "flooding": (
        {"schedule": "flooding"},
        {"llr_bits": 10, "app_bits": 11, "message_bits": 8, "llr_step": 0.03125},
    ),
    "float": ({"early_stop": "pass-parity"}, "float"),
}
TURBO = {
    "shuffled": (
        {"standard": "wimax-turbo", "k": 96},
        {"schedule": "shuffled", "sub_blocks": 2, "window": 12, "iterations": 3}
        | {"early_stop": "agreement"},
        {"llr_bits": 6, "metric_bits": 8, "normalization": "modulo"},
    ),
    "repeated": (
        {"standard": "lte-turbo", "k": 40, "n": 300},
        {"algorithm": "log-map", "iterations": 2.5},
        {"llr_bits": 5},
    ),
}
SNR = Snr("ebn0", 1750)
CPU = select_backend("cpu")


def task(name, **more):
    code = _families.build_code(CODE)
    decoder = _families.lower(code, *FORMATS[name])
    return Task(code, ChannelSettings(), decoder, seed=5, **more)


def decoder(name, **changes):
    keys, words = FORMATS[name]
    return fec.decoder(fec.code(**CODE), quantization=words, **keys | changes)


def received(name, frames):
    return _link.replay(task(name), SNR, np.arange(frames), CPU)

"""The reference workloads, in feclab's terms and in AFF3CT's."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from channels import ChannelSettings, Snr
from fec import _families
from feclab._task import Task


@dataclass(frozen=True)
class Workload:
    code: dict[str, Any]
    decoder: dict[str, Any]
    quantization: dict[str, Any] | str
    ebn0_db: float
    aff3ct: str = field(default="", compare=False)  # its fastest options that keep the error rate

    @property
    def task(self) -> Task:
        code = _families.build_code(self.code)
        decoder = _families.lower(code, self.decoder, self.quantization)
        return Task(code, ChannelSettings(), decoder, seed=1)

    @property
    def snr(self) -> Snr:
        return Snr("ebn0", round(1000 * self.ebn0_db))


_WIMAX = {"standard": "wimax-ldpc", "n": 2304, "rate": "1/2"}
_MIN_SUM = {"scale": 0.875, "iterations": 10}
_TURBO_WORDS = {"llr_bits": 6, "extrinsic_bits": 8, "llr_step": 0.1875}
_LAYERED = (
    "-C LDPC --enc-type AZCW --dec-type BP_HORIZONTAL_LAYERED --dec-implem NMS --dec-norm 0.875"
    " --dec-simd INTER"
)
_SEVEN_BITS = "-p 16 --qnt-implem FAST --qnt-bits 7 --qnt-dec 2"

WORKLOADS = {
    "A": Workload(
        _WIMAX,
        _MIN_SUM,
        {"llr_bits": 7, "message_bits": 5, "llr_step": 0.625},
        2.5,
        f"{_LAYERED} -i 10 {_SEVEN_BITS}",
    ),
    "B": Workload(_WIMAX, _MIN_SUM, "float", 2.5, f"{_LAYERED} -i 10 -p 32"),
    "C": Workload(
        {"standard": "lte-turbo", "k": 6144},
        {"scale": 0.75, "iterations": 6},
        _TURBO_WORDS | {"metric_bits": 10},
        0.8,
        "-C TURBO -K 6144 --enc-sub-std LTE --dec-sub-implem VERY_FAST --dec-sub-simd INTER"
        " --dec-sub-max MAX --dec-sf-type LTE_VEC -i 6 -p 16 --qnt-implem FAST --qnt-bits 6"
        " --qnt-dec 3 --mdm-no-sig2",
    ),
    "D": Workload(
        {"standard": "dvb-rcs", "k": 1504, "rate": "1/3"},
        {"scale": 0.75, "iterations": 8},
        _TURBO_WORDS | {"metric_bits": 11},
        1.0,
        "-C TURBO_DB -K 1504 -N 4512 --enc-sub-std DVB-RCS1 --dec-sf-type LTE_VEC -i 8 -p 32",
    ),
    "E": Workload(
        {"standard": "dvb-s2", "n": 64800, "rate": "1/2"},
        _MIN_SUM | {"iterations": 25},
        {"llr_bits": 8, "message_bits": 6, "q_bits": 8, "llr_step": 0.375},
        1.5,
        f"{_LAYERED} -i 25 {_SEVEN_BITS}",
    ),
}


def of_matrix(path: Path) -> Workload:
    """Workload A's decoder on the code in a file."""
    return replace(WORKLOADS["A"], code={"file": str(path)})

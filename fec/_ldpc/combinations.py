"""Which LDPC settings go together. All that this file lets pass will run."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fec._ldpc import stops
from fec._ldpc.code import LdpcCode
from fec._ldpc.settings import DecoderKeys, QuantizationKeys
from fec._settings import SettingError, spelling

MIN_SUMS = ("normalized-min-sum", "offset-min-sum", "min-sum")
JOINING = ("sum-product", "lambda-min")
MOST_DEGREE = 512  # a row's values lie on the stack

_ALGORITHM, _SCHEDULE = "decoder.algorithm", "decoder.schedule"
_DIAGONALS = "decoder.double_diagonals"
_ROW_BY_ROW = (None, "row-by-row")


class Need(NamedTuple):
    """If `key` has `value`, or any if that is None, then `other` must be one of `allowed`.

    Among those, None stands for an absent key.
    """

    key: str
    value: str | None
    other: str
    allowed: tuple[str | None, ...]
    problem: str = "it is for {allowed}, not for {given}"


def _layered(key: str, value: str | None, rest: str) -> Need:
    return Need(key, value, _SCHEDULE, ("layered",), "it needs the layered schedule" + rest)


def _without_table(key: str) -> Need:
    problem = "quantization.table takes its place; give only one of the two"
    return Need(key, None, "quantization.table", (None,), problem)


NEEDS = (
    Need("decoder.scale", None, _ALGORITHM, ("normalized-min-sum",)),
    Need("decoder.offset", None, _ALGORITHM, ("offset-min-sum",)),
    Need("decoder.minima", None, _ALGORITHM, ("lambda-min",)),
    Need("quantization.scale_rounding", None, _ALGORITHM, ("normalized-min-sum",)),
    Need("quantization.table", None, _ALGORITHM, MIN_SUMS),
    Need("quantization.correction", None, _ALGORITHM, JOINING),
    *map(_without_table, ("decoder.scale", "decoder.offset", "quantization.scale_rounding")),
    _layered("decoder.early_stop", "pass-parity", "; with {given}, use syndrome"),
    _layered("decoder.layer_order", None, ", as {given} takes no layers in turn"),
    _layered(_DIAGONALS, "differential", ", as {given} sums a bit's messages anyway"),
    _layered("decoder.message_stop", None, ", in which posteriors pass from row to row"),
    _layered("quantization.store", "applied", ", as {given} saturates only the whole sum"),
    Need(
        "quantization.store",
        "applied",
        _DIAGONALS,
        _ROW_BY_ROW,
        "it needs `double_diagonals: row-by-row`, as {given} saturates only the whole sum",
    ),
    Need(
        "decoder.message_stop",
        None,
        _DIAGONALS,
        _ROW_BY_ROW,
        "it needs `double_diagonals: row-by-row`, as {given} sends changes and no posteriors",
    ),
)


def applies(key: str, decoder: Mapping[str, Any]) -> bool:
    """Whether the key can go with the algorithm of a raw `decoder` section."""
    algorithm = spelling(decoder.get("algorithm", DecoderKeys.model_fields["algorithm"].default))
    return all(algorithm in n.allowed for n in NEEDS if (n.key, n.other) == (key, _ALGORITHM))


def refuse_nonsense(code: LdpcCode, decoder: DecoderKeys, word: QuantizationKeys | None) -> None:
    given = {f"decoder.{key}": value for key, value in decoder.resolved().items()}
    given |= {f"quantization.{key}": v for key, v in (word.resolved() if word else {}).items()}
    for key, value, other, allowed, problem in NEEDS:
        if key in given and value in (None, given[key]) and given.get(other) not in allowed:
            names = " or ".join(map(str, allowed))
            raise SettingError(
                key, given[key], problem.format(allowed=names, given=given.get(other))
            )
    _refuse_for_code(code, decoder)
    if word is None:
        return
    if word.app_bits is not None and word.app_bits < word.llr_bits:
        problem = f"should be at least llr_bits, which is {word.llr_bits}"
        raise SettingError("quantization.app_bits", word.app_bits, problem)
    if decoder.algorithm in JOINING and word.sample_step is not None and word.correction is None:
        problem = (
            f"{decoder.algorithm} works out its table from the LLR of one unit; give llr_step in"
            " its place, or the table itself as quantization.correction"
        )
        raise SettingError("quantization.sample_step", given["quantization.sample_step"], problem)


def _refuse_for_code(code: LdpcCode, decoder: DecoderKeys) -> None:
    if decoder.early_stop == "crc" and code.crc is None:
        problem = f"{code.name} has no CRC; use syndrome, or an NR code with the key code.crc"
        raise SettingError("decoder.early_stop", "crc", problem)
    if decoder.early_stop == "sav" and not stops.is_dual_diagonal(code):
        problem = (
            "it needs a quasi-cyclic code with dual-diagonal parity, as WiMAX and WiFi have;"
            f" for {code.name}, use syndrome"
        )
        raise SettingError("decoder.early_stop", "sav", problem)
    if (degree := max(map(len, code.graph.layers))) > MOST_DEGREE:
        problem = f"a row of {code.name} checks {degree} bits, and the decoders take {MOST_DEGREE}"
        raise SettingError("code", None, problem)

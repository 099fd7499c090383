"""The LDPC codes of WiMAX and WiFi."""

from fec._ldpc.code import LdpcCode
from fec._ldpc.graph import Graph
from fec._ldpc.tables import table
from fec._settings import Section, Whole
from fec._sizes import Rate, require_rate, require_size
from fec._spec import Standard

_COLUMNS = 24
WIMAX_SIZES = range(576, 2305, 96)


class SizeAndRate(Section):
    standard: str
    n: Whole
    rate: Rate


def _code(title: str, keys: SizeAndRate, base: list[list[int]]) -> LdpcCode:
    z = keys.n // _COLUMNS
    k = keys.n - len(base) * z
    name = f"{title} ({keys.n}, {k}){keys.rate.lstrip('0123456789/').rjust(2).rstrip()}"
    return LdpcCode(name, keys.resolved(), (), keys.n, k, Graph.from_base(base, z))


def _wimax(keys: SizeAndRate) -> LdpcCode:
    tables = {entry["rate"]: entry for entry in table("wimax")["codes"]}
    require_size("n", keys.n, WIMAX_SIZES, keys.standard)
    require_rate(keys.rate, tables, keys.standard)
    base, z = tables[keys.rate]["base"], keys.n // _COLUMNS
    if tables[keys.rate]["scaling"] == "floor":
        base = [[shift * z // 96 for shift in row] for row in base]
    return _code("WiMAX LDPC", keys, base)


def _wifi(keys: SizeAndRate) -> LdpcCode:
    bases = {(entry["n"], entry["rate"]): entry["base"] for entry in table("wifi")["codes"]}
    require_size("n", keys.n, (n for n, _ in bases), keys.standard)
    require_rate(keys.rate, (rate for _, rate in bases), keys.standard)
    return _code("WiFi LDPC", keys, bases[keys.n, keys.rate])


STANDARDS = (
    Standard(
        "wimax-ldpc",
        "ldpc",
        "IEEE 802.16e LDPC",
        SizeAndRate,
        _wimax,
        sizes="n = 576 to 2304 in steps of 96",
        rates="1/2, 2/3A, 2/3B, 3/4A, 3/4B, 5/6",
        count=114,
    ),
    Standard(
        "wifi-ldpc",
        "ldpc",
        "IEEE 802.11n LDPC",
        SizeAndRate,
        _wifi,
        sizes="n = 648, 1296, 1944",
        rates="1/2, 2/3, 3/4, 5/6",
        count=12,
    ),
)

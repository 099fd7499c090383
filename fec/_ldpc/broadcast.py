"""The LDPC codes of DVB-S2, CMMB and DTMB, without their outer codes."""

from fractions import Fraction
from typing import Any

import numpy as np

from fec._ldpc.code import LdpcCode
from fec._ldpc.cyclic import interleaved
from fec._ldpc.graph import Block, Graph
from fec._ldpc.tables import table
from fec._settings import Section, SettingError, Whole
from fec._sizes import Rate, require_rate, require_size
from fec._spec import Standard

_DVB_S2_Z = 360
_CMMB_Z, _CMMB_COLUMNS = 256, 36
_DTMB_Z, _DTMB_UNSENT = 127, 5
_CMMB_DOUBT = "unconfirmed: the positions of the message bits rest on one source"
_DTMB_DOUBT = "unconfirmed: the matrices and the order of the bits rest on one source"


class DvbKeys(Section):
    standard: str
    n: Whole
    rate: Rate


class OneSizeKeys(Section):
    standard: str
    n: Whole | None = None
    rate: Rate


def _entry(name: str, keys: DvbKeys | OneSizeKeys) -> dict[str, Any]:
    entries = table(name)["codes"]
    n = entries[0]["n"] if keys.n is None else keys.n
    require_size("n", n, (entry["n"] for entry in entries), keys.standard)
    by_rate = {str(Fraction(entry["rate"])): entry for entry in entries if entry["n"] == n}
    require_rate(keys.rate, by_rate, f"{keys.standard} with n = {n}")
    return dict(by_rate[keys.rate])


def _dvb_s2(keys: DvbKeys) -> LdpcCode:
    """Check x is row x // q of layer x % q, and the parity bits are arranged likewise."""
    z, groups = _DVB_S2_Z, _entry("dvbs2", keys)["addresses"]
    k, q = len(groups) * z, keys.n // z - len(groups)
    layers: list[list[Block]] = [[] for _ in range(q)]
    for column, addresses in enumerate(groups):
        for address in addresses:
            layers[address % q].append((column, -(address // q) % z))
    for index, layer in enumerate(layers):
        before = (len(groups) + (index - 1) % q, 0 if index else z - 1)
        layer += [before, (len(groups) + index, 0)]
    # The first check has no parity bit before its own.
    absent = ((len(layers[0]) - 1, 0),)
    graph = Graph(z, keys.n // z, tuple(tuple(sorted(layer)) for layer in layers), absent)
    rows = interleaved(q, z)
    order = np.concatenate([np.arange(k), k + rows])
    name = f"DVB-S2 LDPC ({keys.n}, {k})"
    return LdpcCode(
        name, keys.resolved(), (), keys.n, k, graph, order, bit_order=order, row_order=rows
    )


def _cmmb(keys: OneSizeKeys) -> LdpcCode:
    """Bit x is bit x // 36 of column x % 36, and the rows are arranged likewise."""
    entry, z, columns = _entry("cmmb", keys), _CMMB_Z, _CMMB_COLUMNS
    layers = tuple(tuple(sorted((x % columns, x // columns) for x in row)) for row in entry["rows"])
    n, k, order = entry["n"], len(entry["message"]), interleaved(columns, z)
    return LdpcCode(
        f"CMMB LDPC ({n}, {k})",
        keys.resolved(),
        (f"CMMB is {_CMMB_DOUBT}",),
        n,
        k,
        Graph(z, columns, layers),
        sent=order,
        information=order[entry["message"]],
        bit_order=order,
        row_order=interleaved(len(layers), z),
    )


def _dtmb(keys: OneSizeKeys) -> LdpcCode:
    if keys.n == 7493:
        raise SettingError("code.n", keys.n, "n counts the sent bits, which are 7488 of the 7493")
    entry = _entry("dtmb", keys)
    n, layers = entry["n"], tuple(tuple(map(tuple, layer)) for layer in entry["layers"])
    word = np.arange(n + _DTMB_UNSENT)
    message = word[len(layers) * _DTMB_Z :]
    return LdpcCode(
        f"DTMB LDPC ({n}, {len(message)})",
        keys.resolved(),
        (f"DTMB is {_DTMB_DOUBT}",),
        n,
        len(message),
        Graph(_DTMB_Z, len(word) // _DTMB_Z, layers),
        sent=word[_DTMB_UNSENT:],
        information=message,
    )


STANDARDS = (
    Standard(
        "dvb-s2",
        "ldpc",
        "DVB-S2 LDPC",
        DvbKeys,
        _dvb_s2,
        sizes="n = 16200, 64800",
        rates="1/4, 1/3, 2/5, 1/2, 3/5, 2/3, 3/4, 4/5, 5/6, 8/9, and 9/10 with n = 64800",
        count=21,
    ),
    Standard(
        "cmmb",
        "ldpc",
        "CMMB LDPC",
        OneSizeKeys,
        _cmmb,
        sizes="n = 9216",
        rates="1/2, 3/4",
        count=2,
        note=_CMMB_DOUBT,
    ),
    Standard(
        "dtmb",
        "ldpc",
        "DTMB LDPC",
        OneSizeKeys,
        _dtmb,
        sizes="n = 7488",
        rates="0.4, 0.6, 0.8",
        count=3,
        note=_DTMB_DOUBT,
    ),
)

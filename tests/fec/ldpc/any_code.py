"""Random LDPC codes of every shape, and settings from all that may be combined."""

from contextlib import suppress

import numpy as np

from fec import _crc, _families
from fec._ldpc.code import LdpcCode
from fec._ldpc.graph import Graph
from fec._settings import SettingError
from tests.fec.ldpc.cases import random_settings
from tests.support import run
from tests.support.running import unpack


def any_graph(random, z, degrees=(2, 3, 3, 4, 6), layers=6):
    """Where z allows it, layers repeat columns and one block lacks a one."""
    columns, rows = max(degrees) + layers, []
    for layer in range(layers):
        degree = degrees[layer % len(degrees)]
        rows.append([(c, random.randrange(z)) for c in random.sample(range(columns - 1), degree)])
    for row in [rows[1], random.choice(rows)] if z > 3 else []:
        column = row[0][0]
        row.append((column, random.choice([s for s in range(z) if (column, s) not in row])))
    absent = ((len(rows[0]) + 1, random.randrange(z)),) if z > 1 else ()
    return Graph(z, columns, tuple(map(tuple, rows)), absent)


def any_code(random, graph, mapped=True):
    """With `mapped`, bits are punctured, repeated, known and reordered, and there is a CRC."""
    length = graph.columns * graph.z
    if not mapped:
        return LdpcCode("plain", {}, (), length, length // 2, graph)
    order = np.array(random.sample(range(length), length))
    zeros, rest = order[:2], order[2:]
    run_of_bits = np.setdiff1d(np.arange(length // 2), zeros)
    sent = np.array([*run_of_bits, *rest[: length // 2], *rest[:3]])
    information = rest[: max(length // 3, 7)]
    return LdpcCode(
        "mapped",
        {},
        (),
        len(sent),
        len(information) - 6,
        graph,
        sent=sent,
        information=information,
        zeros=zeros,
        bit_order=order[::-1],
        crc=_crc.named("6"),
    )


def any_settings(random, code, floats=0.2):
    """The sections `decoder` and `quantization`. Many draws are refused when they are lowered."""
    keys, word = random_settings(random, floats)
    if random.random() < 0.5:
        keys = {key: value for key, value in keys.items() if key not in ("scale", "offset")}
        keys["algorithm"] = random.choice(["sum-product", "lambda-min"])
        if keys["algorithm"] == "lambda-min":
            keys["minima"] = random.choice([2, 3, 3, 4, 8])
        if word != "float":
            word.pop("scale_rounding", None)
            if "sample_step" in word:
                word["correction"] = sorted((random.randrange(6) for _ in range(7)), reverse=True)
    layers = len(code.graph.layers)
    options = {
        "schedule": "vertical",
        "early_stop": random.choice(["crc", "crc", "sav"]),
        "layer_order": random.sample(range(layers), layers),
        "double_diagonals": "differential",
        "message_stop": random.choice([0, 3, 6.5]),
    }
    return keys | {key: value for key, value in options.items() if random.random() < 0.3}, word


def any_decoder(random, code, floats=0.2):
    while True:
        with suppress(SettingError):
            return _families.lower(code, *any_settings(random, code, floats))


def require_model(decoder, soft, backend):
    """All that the kernel writes equals the NumPy model, which is returned."""
    code, reports = decoder.code, dict.fromkeys(decoder.reports, ...)
    rows = run(decoder.stage(soft, ..., ..., ..., **reports), len(soft), backend)
    outcome = decoder.outcome(soft)
    posterior, expected = rows["posterior"][:, : code.length], outcome.app[:, code.bit_order]
    np.testing.assert_array_equal(rows["half_iterations"][:, 0], 2 * outcome.iterations)
    np.testing.assert_array_equal(posterior, expected)
    np.testing.assert_array_equal(np.signbit(posterior), np.signbit(expected))
    decided = np.signbit(outcome.app[:, code.information[: code.k]])
    np.testing.assert_array_equal(unpack(rows["bits"], code.k), decided)
    if "accepted" in rows:
        np.testing.assert_array_equal(rows["accepted"][:, 0], outcome.accepted)
    if "messages_sent" in rows:
        by_column = outcome.sent.sum(0).reshape(-1, code.graph.z).sum(1)
        np.testing.assert_array_equal(rows["messages_sent"][0], by_column)
    return outcome

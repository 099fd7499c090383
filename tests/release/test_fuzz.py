"""Seeded mutations of every kind of input end in a result or in a message, never a traceback."""

import contextlib
import copy
import json

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from feclab import FeclabError
from feclab._overlay import read_overlays
from feclab._reference.keys import groups
from feclab._sweep import load_sweep
from hwmodel.catalogue import ARCHITECTURES, file_text
from tests.feclab.helpers import SMALL, command, write

CODES = {
    "ldpc": "{standard: wimax-ldpc, n: 576, rate: 1/2}",
    "turbo": "{standard: wimax-turbo, k: 96}",
    "convolutional": "{standard: lte-cc, k: 40}",
    "nr": "{standard: nr-ldpc, k: 40, n: 100}",
    "lte": "{standard: lte-turbo, k: 40}",
    "custom": "{standard: custom-turbo, interleaver: [3, 1, 4, 0, 5, 7, 2, 6]}",
    "own": "{parity_check: [[1, 1, 0, 1], [0, 1, 1, 1]]}",
}
ODD = st.sampled_from(
    [
        *("0", "1", "2", "3", "7", "16", "-1", "0.5", "1e-999", "1e999", "1e18", "1/0", "0,5", ""),
        *("null", "true", "x", "2x2", "\u0663", "\x00", "lanes / 0", "ldpc.max_z", "$(x); #"),
        *([], ["0"], ["1", "x"], [["1"]], [{"a": "1"}], {}, {"a": "1"}, {"ldpc": "1", "turbo": []}),
    ]
)
KEYS = {
    f"{group.section.replace('range', 'ebn0_db')}.{key.name}".lstrip("."): key
    for group in groups()
    for key in group.keys
}


def examples(count):
    """`--hypothesis-profile explore` multiplies the count."""
    return settings(max_examples=count * settings().max_examples // 100)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def load(path, overrides=()):
    with contextlib.suppress(FeclabError):
        for curve in load_sweep(path, overrides, needs_snrs=False).curves:
            json.dumps(vars(curve.record()), allow_nan=False)


def setting(name):
    names = KEYS[name].values.names
    return st.tuples(st.just(name), st.sampled_from(names) | ODD if names else ODD)


@examples(500)
@given(
    st.sampled_from(list(CODES.values())),
    st.sampled_from(["", "quantization: {llr_bits: 6}"]),
    st.sampled_from(["none", *(f"{{architecture: {name}}}" for name in ARCHITECTURES)])
    | st.just("none"),
    st.lists(st.sampled_from(list(KEYS)).flatmap(setting), min_size=1, max_size=2),
)
def test_any_value_of_any_key(folder, code, quantization, hardware, pairs):
    load(write(folder, f"code: {code}\nhardware: {hardware}\n{quantization}"), dict(pairs))


def places(value, path=()):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield (*path, key)
            yield from places(inner, (*path, key))


TEMPLATES = {name: yaml.load(file_text(name), yaml.BaseLoader) for name in ARCHITECTURES}
PLACES = [(name, path) for name, template in TEMPLATES.items() for path in places(template)]


def changed_architecture(folder, name, path, value, family):
    keys = inner = copy.deepcopy(TEMPLATES[name])
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    if value is None:
        del inner[path[-1]]
    (folder / "chip.yaml").write_text(json.dumps(keys))
    family = (
        family if family in TEMPLATES[name] else "turbo" if "turbo" in TEMPLATES[name] else "ldpc"
    )
    return write(folder, f"code: {CODES[family]}\nhardware: {{file: chip.yaml}}")


@examples(300)
@given(st.sampled_from(PLACES), ODD | st.none(), st.sampled_from(["ldpc", "turbo"]))
def test_any_value_in_an_architecture_file(folder, place, value, family):
    load(changed_architecture(folder, *place, value, family))


SAMPLES = {
    "sweep.yaml": SMALL,
    "chip.yaml": file_text("layered"),
    "order.txt": "# an interleaver\n3 1 4 0\n5 7 2 6\n",
    "points.csv": 'curve,ebn0_db,frames,frame_errors,ber\n"a",1.5,100,10,1e-2\na,2,1000,0,0\n',
    "aff3ct.txt": "# Eb/N0 || FRA | FE | BER | FER || THR\n 1.0 || 99 | 3 | 1e-3 | 3e-2 || 1\n",
}
NAMING = {
    "chip.yaml": f"code: {CODES['ldpc']}\nhardware: {{file: chip.yaml}}",
    "order.txt": "code: {standard: custom-turbo, interleaver: order.txt}",
}


@examples(400)
@given(
    st.sampled_from(list(SAMPLES)),
    st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), st.binary(max_size=3)), max_size=3),
)
def test_any_damage_to_the_bytes_of_a_file(folder, name, encoding, edits):
    data = bytearray(SAMPLES[name].encode(encoding))
    for place, removed, added in edits:
        start = int(place * len(data))
        data[start : start + removed] = added
    (folder / name).write_bytes(data)
    if name in NAMING or name == "sweep.yaml":
        load(write(folder, NAMING[name]) if name in NAMING else folder / name)
    else:
        with contextlib.suppress(FeclabError):
            read_overlays(folder / name)


@examples(100)
@given(st.sampled_from(list(KEYS)), st.text("01-.,:e/ =[]{}&*!'\"#<x\n\udcff", max_size=8))
def test_any_text_on_the_command_line(folder, key, text):
    load(write(folder, SMALL), [f"{key}={text}"])
    assert command("codes", "lte-turbo", "k=40", f"{key.removeprefix('code.')}={text}").code in (
        0,
        2,
    )

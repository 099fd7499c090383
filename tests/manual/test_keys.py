"""docs/keys.md and the JSON Schema, against the loader."""

import re

import pytest
import yaml
from jsonschema import Draft7Validator

from feclab import _examples
from feclab._reference.keys import groups, notes
from feclab._reference.schema import sweep_schema
from feclab._sweep import _top_layer
from feclab._sweep.sections import SECTIONS
from feclab._sweep.tree import Node
from scripts import key_reference
from tests.feclab.helpers import curves

GROUPS = groups()
KEYS = {
    f"{g.family} {g.section}.{key.name}".strip(" ."): (g, key) for g in GROUPS for key in g.keys
}
ADVICE = "edit feclab/_reference/meanings.yaml, and run python -m scripts.key_reference"


def test_the_page_is_current():
    assert key_reference.PAGE.read_text(encoding="utf-8") == key_reference.page(), ADVICE


def test_each_key_has_a_meaning_a_default_and_a_unit():
    def lacks(key):
        numeric = {"integer", "number"} & set(key.values.kinds)
        no_unit = numeric and "unit" not in key.note.model_fields_set
        return no_unit or not key.note.meaning or not key.default

    assert [name for name, (_, key) in KEYS.items() if lacks(key)] == [], ADVICE


def test_no_note_outlives_its_key_or_hides_a_default_of_the_model():
    described = {(f"{g.family} {g.section}".strip() or "top", key.name) for g, key in KEYS.values()}
    assert {(title, name) for title, keys in notes().items() for name in keys} <= described, ADVICE
    assert [name for name, (_, key) in KEYS.items() if key.modelled and key.note.default] == []


def test_the_reference_has_the_keys_that_the_loader_takes():
    for section, rules in SECTIONS.items():
        title = "range" if section.endswith("n0_db") else section
        assert {key.name for g, key in KEYS.values() if g.section == title} == set(rules.keys)
    top = {key.name for key in GROUPS[0].keys}
    assert top == {*SECTIONS, "seed", "curves", "vary", "label"}
    _top_layer(Node.of(dict.fromkeys(top - {"label"}, ""), "test"))


CODES = {
    "ldpc": {"standard": "wimax-ldpc", "n": 576, "rate": "1/2"},
    "turbo": {"standard": "lte-turbo", "k": 40},
    "convolutional": {"standard": "lte-cc", "k": 40},
    "nr-ldpc": {"standard": "nr-ldpc", "k": 100, "n": 200},
    "lte-turbo": {"standard": "lte-turbo", "k": 40, "n": 100},
    "wimax-turbo": {"standard": "wimax-turbo", "k": 48},
    "dvb-rcs": {"standard": "dvb-rcs", "k": 96},
    "file": {"parity_check": [[1, 1, 0, 1], [0, 1, 1, 1]]},
}
BESIDE = {
    "acquisition": {"code": CODES["wimax-turbo"]},
    "extrinsic": {"code": CODES["wimax-turbo"]},
    "extrinsic_reference": {"code": CODES["wimax-turbo"]},
    "traceback_block": {"decoder": {"traceback": 24}},
    "traceback_start": {"decoder": {"traceback": 24}},
    "normalization": {"decoder": {"tail_biting": "wrap-around"}},
    "double_diagonals": {"code": {"standard": "dvb-s2", "n": 16200, "rate": "4/5"}},
}
STATED = [
    name for name, (g, key) in KEYS.items() if g.section and (key.note.default or "")[:1] == "`"
]


@pytest.mark.parametrize("name", STATED)
def test_a_stated_default_is_the_loaders(tmp_path, name):
    group, key = KEYS[name]
    value = re.match("`(.*?)`", key.default)[1]
    if value.endswith("_bits") or key.name == "termination":
        value = {"app_bits": 4, "llr_bits": 8, "zero-tail": "tail-biting"}[value]
    code = CODES[group.family or (key.owners[0] if key.owners[0] in CODES else "convolutional")]
    sweep = {"code": code, "decoder": key.note.needs, "quantization": {"llr_bits": 6}, "ebn0_db": 1}
    text = yaml.dump(sweep | BESIDE.get(key.name, {}))
    (absent,), (given,) = (
        curves(tmp_path, text),
        curves(tmp_path, text, f"{name.split()[-1]}={value}"),
    )
    assert given.task.key == absent.task.key


@pytest.fixture(scope="module")
def validator():
    schema = sweep_schema()
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def test_each_shipped_sweep_fits_the_schema(validator):
    root = key_reference.PAGE.parents[1]
    for path in [*_examples.sweeps().values(), root / "examples/verilog/sweep.yaml"]:
        sweep = yaml.safe_load(path.read_text(encoding="utf-8"))
        assert [error.message for error in validator.iter_errors(sweep)] == [], path


@pytest.mark.parametrize(
    ("text", "fits"),
    [
        ("until: {max_frames: 1_000_000, min_fer: 1e-4}\ndecoder.scale: 7/8", True),
        ("vary: {decoder: {iterations: [5, 6.5]}, quantization: [float, {llr_bits: 6}]}", True),
        ("vary: {ebn0_db: [[1, 2], 3], code.crc: [16, 24A]}", True),
        ("curves: [{label: 6.10, hardware: none, until: {max_frames: null}}]", True),
        ("decoder: {iteration: 10}", False),
        ("decoder: {iterations: many}", False),
        ("decoder.schedule: sideways", False),
        ("quantization: {llr_bits: 17}", False),
        ("quantization: fixed", False),
        ("ebn0_db: {from: 1, until: 2}", False),
        ("curves: [{seed: 2}]", False),
        ("vary: {decoder.scale: [0.75, high]}", False),
        ("label: top", False),
    ],
)
def test_the_schema_tells_right_from_wrong(validator, text, fits):
    assert validator.is_valid(yaml.safe_load(text)) == fits

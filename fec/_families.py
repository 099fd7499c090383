"""The table of standards and code families, and the way from sweep keys to a code and a decoder."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from fec import _uncoded
from fec._convolutional import lowering as convolutional
from fec._convolutional import standards as convolutional_standards
from fec._ldpc import broadcast, nr, own
from fec._ldpc import lowering as ldpc
from fec._ldpc import standards as ldpc_standards
from fec._settings import Section, SettingError, choices, spelling, validate
from fec._spec import CodeSpec, DecoderSpec, Family, Standard
from fec._turbo import custom
from fec._turbo import lowering as turbo
from fec._turbo import standards as turbo_standards

_FAMILIES = {
    family.name: family
    for family in (ldpc.FAMILY, turbo.FAMILY, convolutional.FAMILY, _uncoded.FAMILY)
}
_STANDARDS = {
    entry.standard: entry
    for entry in (
        *ldpc_standards.STANDARDS,
        *broadcast.STANDARDS,
        nr.STANDARD,
        *turbo_standards.STANDARDS,
        custom.STANDARD,
        *convolutional_standards.STANDARDS,
        _uncoded.STANDARD,
    )
}

# Keys that exclude each other, with their section.
EXCLUSIVE: tuple[tuple[str, tuple[str, ...]], ...] = (
    ("code", ("standard", "file", "parity_check")),
    ("quantization", ("llr_step", "sample_step")),
)


def families() -> list[Family]:
    return list(_FAMILIES.values())


def catalogue() -> list[Standard]:
    return list(_STANDARDS.values())


def _standard(code_keys: object) -> Standard:
    if not isinstance(code_keys, Mapping):
        problem = "should be a mapping such as {standard: wimax-ldpc, n: 2304, rate: 1/2}"
        raise SettingError("code", code_keys, problem)
    name = code_keys.get("standard")
    matrix_keys = [key for key in ("file", "parity_check") if code_keys.get(key) is not None]
    # Resolved settings hold the packed matrix beside the name of its file.
    is_resolved = isinstance(code_keys.get("parity_check"), str)
    if (name is not None and matrix_keys) or (len(matrix_keys) > 1 and not is_resolved):
        raise SettingError("code", None, "give only one of standard, file and parity_check")
    if matrix_keys:
        return own.ENTRY
    if name is None:
        for key, value in code_keys.items():
            if key not in known_keys("code"):
                problem = "unknown key; " + choices(key, sorted(known_keys("code")), "keys here")
                raise SettingError(f"code.{key}", value, problem)
        problem = "this key is required, or file in its place; " + choices(
            "", _STANDARDS, "standards"
        )
        raise SettingError("code.standard", None, problem)
    if str(spelling(name)) not in _STANDARDS:
        problem = "unknown name; " + choices(name, _STANDARDS, "standards")
        raise SettingError("code.standard", name, problem)
    return _STANDARDS[str(spelling(name))]


def family_of(code_keys: Mapping[str, Any]) -> str:
    return _standard(code_keys).family


def build_code(code_keys: Mapping[str, Any]) -> CodeSpec:
    entry = _standard(code_keys)
    if entry is own.ENTRY:
        return own.build(validate(own.OwnKeys, "code", code_keys))
    keys = {**code_keys, "standard": entry.standard}
    return _build(entry, validate(entry.section, "code", keys))


@lru_cache(maxsize=256)
def _build(entry: Standard, section: Section) -> CodeSpec:
    return entry.build(section)


def lower(code: CodeSpec, decoder_keys: object, quantization: object) -> DecoderSpec:
    """Check the two sections, and refuse what makes no sense together."""
    family = _FAMILIES[code.family]
    decoder = validate(family.decoder, "decoder", decoder_keys)
    if spelling(quantization) == "float":
        return family.lower(code, decoder, None)
    if family.quantization is None:
        raise SettingError("quantization", None, f"{code.name} can only be float")
    if not isinstance(quantization, Mapping):
        problem = "should be float, or a mapping such as {llr_bits: 7}"
        raise SettingError("quantization", quantization, problem)
    return family.lower(code, decoder, validate(family.quantization, "quantization", quantization))


def known_keys(section: str) -> frozenset[str]:
    """The keys that this section has for any code."""
    owners = (*_STANDARDS.values(), own.ENTRY) if section == "code" else _FAMILIES.values()
    models = [getattr(owner, "section" if section == "code" else section) for owner in owners]
    return frozenset(key for model in models if model for key in model.model_fields)


def applies(section: str, key: str, sections: Mapping[str, Any]) -> bool:
    """Whether a key has a meaning beside these raw sections. If they are unsound, it is kept."""
    try:
        entry = _standard(sections.get("code"))
    except SettingError:
        return True
    if section == "code":
        return key in entry.section.model_fields
    if f"{section}.{key}" in entry.idle_keys:
        return False
    family = _FAMILIES[entry.family]
    model = getattr(family, section)
    if model is None or key not in model.model_fields:
        return False
    if section == "quantization" and spelling(sections.get(section)) == "float":
        return False
    decoder = sections.get("decoder")
    return family.applies(f"{section}.{key}", decoder if isinstance(decoder, Mapping) else {})

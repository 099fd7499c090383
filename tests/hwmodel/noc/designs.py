"""Plans for the tests."""

from fec import _families
from fec._families import build_code
from hwmodel import catalogue

WIMAX = {"standard": "wimax-ldpc", "n": 2304, "rate": "1/2"}
SHORT = {"standard": "wimax-ldpc", "n": 576, "rate": "1/2"}
HSDPA = {"standard": "umts-turbo", "k": 5114}
LTE = {"standard": "lte-turbo", "k": 6144}
COUPLES = {"standard": "wimax-turbo", "k": 4800}


def plan(name, code, *, decoder=None, quantization=None, **hardware):
    design = catalogue.architecture({"architecture": name, **hardware})
    sections = {"decoder": decoder or {}, "quantization": quantization or {}}
    return catalogue.plan(design, build_code(code), sections)


def columns(name, code, **keys):
    return plan(name, code, **keys).cost().columns()


def with_keys(made, **keys):
    """The same plan for a decoder with these further `decoder` keys."""
    settings = made.decoder.settings
    decoder = {**settings["decoder"], **keys}
    return made.design.plan(_families.lower(made.decoder.code, decoder, settings["quantization"]))

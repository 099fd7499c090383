"""Codes and plans that these tests share."""

import yaml

from fec._families import build_code
from hwmodel import catalogue


def wimax(n=576, rate="1/2"):
    return {"standard": "wimax-ldpc", "n": n, "rate": rate}


def wifi(n=648, rate="1/2"):
    return {"standard": "wifi-ldpc", "n": n, "rate": rate}


def lte(k=1440):
    return {"standard": "lte-turbo", "k": k}


def couples(k=960):
    return {"standard": "wimax-turbo", "k": k}


def plan(name, code, decoder=None, quantization=None, file=None, **keys):
    """`file` holds changes to the architecture's file, by dotted key."""
    if file is None:
        design = catalogue.architecture({"architecture": name, **keys})
    else:
        design = catalogue.architecture(keys, edited(name, file))
    sections = {"decoder": decoder or {}, "quantization": quantization or {}}
    return catalogue.plan(design, build_code(code), sections)


def edited(name, changes):
    document = yaml.load(catalogue.file_text(name), yaml.CBaseLoader)
    for dotted, value in changes.items():
        *path, key = dotted.split(".")
        part = document
        for step in path:
            part = part[step]
        part[key] = value
    return document


def figures(*arguments, **keys):
    return plan(*arguments, **keys).cost().columns()


def banks(*arguments, **keys):
    made = plan(*arguments, **keys).cost().banks
    return {bank.name: (bank.count, bank.depth, bank.width) for bank in made}

"""What users may rely on. A release may add to surface.txt, and never take from it."""

import importlib

import pytest

from scripts.public_surface import pinned, surface


def test_all_that_was_public_still_is():
    assert {line.split()[0] for line in pinned()} == {"python", "command", "key", "column"}
    assert sorted(pinned() - surface()) == []


@pytest.mark.parametrize("name", ["fec", "feclab"])
def test_a_public_package_shows_only_what_it_promises(name):
    package = importlib.import_module(name)
    shown = {member for member in vars(package) if not member.startswith("_")}
    assert shown == set(package.__all__) - {"__version__"}

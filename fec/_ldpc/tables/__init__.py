"""The standards' numbers. Each file names its source."""

import json
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def table(name: str) -> dict[str, Any]:
    return dict(json.loads((files(__package__) / f"{name}.json").read_text(encoding="utf-8")))

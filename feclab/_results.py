"""What `feclab.run` returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Results:
    """`points` are the rows of `directory / "points.csv"`, each a dict by column name.

    `pandas.DataFrame(results.points)` makes a table of them.
    """

    directory: Path
    points: list[dict[str, Any]]

"""The hardware table."""

from feclab._records import RunRecord
from feclab._report.blocks import Block


def hardware(run: RunRecord) -> list[Block]:
    return []

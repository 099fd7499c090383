"""Write results/asip-tables.md: the published figures of the ASIP decoders beside the model's.

Run it from the project's root, as `python -m scripts.asip_tables`.
"""

from collections import Counter
from pathlib import Path

from scripts.asip_figures import Row, compute, holds, rows

RESULT = Path(__file__).parents[1] / "results" / "asip-tables.md"

_TITLES = {"codes": "Codes and channel", "cited": "Other authors' designs"}
_INTRODUCTION = """\
# The ASIP decoders: published and computed

`python -m scripts.asip_tables` writes this page. The sources are P. Murugappa's thesis, "Towards
optimized flexible multi-ASIP architectures for LDPC/turbo decoding" (Telecom Bretagne, 2012), and
P. Murugappa, R. Al-Khayat, A. Baghdadi and M. Jezequel, "A flexible high throughput multi-ASIP
architecture for LDPC and turbo decoding" (DATE 2011). [The hardware model](../docs/hardware.md)
explains how the figures are computed.

| Kind | Rows | Meaning |
|---|--:|---|
| derived | {derived} | From the code and the architecture file. It holds within 1% or the last printed digit, unless a tolerance is shown. Counts are exact. |
| simulated | {simulated} | From the model's schedule, within the tolerance shown. |
| erratum | {erratum} | The printed figure does not follow from the paper's own inputs. |
| synthesis | {synthesis} | An input, read back from the architecture file. |

{held} of the {checked} rows that are not inputs hold.
"""  # noqa: E501


def _line(row: Row, value: float) -> str:
    kind = row["status"] + (f", {row['tolerance_pct']}%" if row["tolerance_pct"] else "")
    cells = (
        f"{row['paper']}, {row['where']}",
        f"{row['quantity'].replace('_', ' ')} ({row['unit']})",
        row["parameters"].replace(";", ", "),
        row["published"],
        f"{value:.0f}" if value >= 10_000 else f"{value:.4g}",
        kind + ("" if holds(row, value) else ", **does not hold**"),
    )
    return f"| {' | '.join(cells)} |"


def page() -> str:
    figures = [(row, value) for row in rows() if (value := compute(row)) is not None]
    checked = [holds(row, value) for row, value in figures if row["status"] != "synthesis"]
    kinds = Counter(row["status"] for row, _ in figures)
    lines = [_INTRODUCTION.format(**kinds, held=sum(checked), checked=len(checked))]
    for name in sorted(
        dict.fromkeys(row["architecture"] for row, _ in figures), key=_TITLES.__contains__
    ):
        lines += [f"## {_TITLES.get(name, name)}", ""]
        lines += [
            "| Where | Figure | Inputs | Published | Computed | Kind |",
            "|---|---|---|--:|--:|---|",
        ]
        lines += [*(_line(row, value) for row, value in figures if row["architecture"] == name), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    RESULT.parent.mkdir(exist_ok=True)
    RESULT.write_text(page(), encoding="utf-8")
    print(f"Wrote {RESULT}")

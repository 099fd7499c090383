"""Area across technologies, and the architecture efficiency of Murugappa's thesis (2012)."""

from dataclasses import dataclass

REFERENCE_NM = 65

# A fit to the five designs of the thesis at 65 nm, good to about 30% on a design left out of it.
_UM2_PER_BIT = 1.03
_UM2_PER_BANK = 2570


@dataclass(frozen=True)
class Area:
    """`published` is a synthesis figure as it stands. Anything scaled from one is an estimate."""

    mm2: float
    technology_nm: float
    published: bool
    source: str
    post_layout: bool = False

    @property
    def normalized_mm2(self) -> float:
        return normalized_area(self.mm2, self.technology_nm, post_layout=self.post_layout)


def normalized_area(
    area: float, from_nm: float, to_nm: float = REFERENCE_NM, *, post_layout: bool = False
) -> float:
    """Equation 3.2 of the thesis. A layout counts as twice its synthesis.

    >>> normalized_area(0.9, 45, 90), normalized_area(7.7, 65, post_layout=True)
    (3.6, 3.85)
    """
    return area * (to_nm / from_nm) ** 2 / (2 if post_layout else 1)


def sram_um2(bits: int, banks: int) -> float:
    """An estimate for single-port memories at 65 nm. Dual-port ones take about twice this."""
    return _UM2_PER_BIT * bits + _UM2_PER_BANK * banks


def efficiency(mbps: float, iterations: float, clock_mhz: float, normalized_mm2: float) -> float:
    """Equation 3.1 of the thesis, in bits per cycle, iteration and mm² at 65 nm.

    >>> round(efficiency(333.3, 6, 500, 1.535), 1)
    2.6
    """
    return mbps * iterations / (clock_mhz * normalized_mm2)

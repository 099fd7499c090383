"""The figures of merit of Condo, Martina and Masera (2013), section VIII-D."""

from hwmodel.area import efficiency


def energy_nj(power_mw: float, mbps: float, iterations: float) -> float:
    """For each information bit and iteration.

    >>> round(energy_nj(87.8, 70, 10), 3)
    0.125
    """
    return power_mw / (mbps * iterations)


def area_efficiency(mbps: float, iterations: float, clock_mhz: float, mm2_at_65_nm: float) -> float:
    """Bits for each mm², iteration and 1000 cycles. Here a layout's area is not halved."""
    return 1000 * efficiency(mbps, iterations, clock_mhz, mm2_at_65_nm)

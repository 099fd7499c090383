"""The `target` section: an error rate at which curves are compared."""

from fractions import Fraction
from typing import Literal

from fec._settings import Exact, Section, SettingError, validate

Rate = Literal["fer", "ber"]


class Target(Section):
    """`precision_db` is half the width of the 95% interval that the SNR at the target gets."""

    fer: Exact | None = None
    ber: Exact | None = None
    precision_db: Exact = Fraction(1, 50)

    @classmethod
    def read(cls, keys: object) -> "Target":
        target = validate(cls, "target", keys)
        assert isinstance(keys, dict)
        if (target.fer is None) == (target.ber is None):
            raise SettingError("target", keys, "should give either fer or ber, as in {fer: 1e-3}")
        highest = "0.9" if target.rate == "fer" else "0.1"
        if not Fraction("1e-12") <= getattr(target, target.rate) <= Fraction(highest):
            problem = f"should be between 1e-12 and {highest}"
            raise SettingError(f"target.{target.rate}", keys[target.rate], problem)
        if not Fraction(1, 1000) <= target.precision_db <= 1:
            problem = "should be between 0.001 and 1"
            raise SettingError("target.precision_db", keys["precision_db"], problem)
        return target

    @property
    def rate(self) -> Rate:
        return "ber" if self.fer is None else "fer"

    @property
    def level(self) -> float:
        return float(getattr(self, self.rate))

    def __str__(self) -> str:
        """
        >>> print(Target(fer="0.001"), Target(ber="2.5e-6"), Target(fer="0.05"), sep=", ")
        FER 1e-3, BER 2.5e-6, FER 5e-2
        """
        digits, exponent = f"{self.level:.6e}".split("e")
        return f"{self.rate.upper()} {float(digits):g}e{int(exponent)}"

"""The architectures that decode turbo codes: TurbASIP, the DecASIP family and TDecASIP."""

from typing import Annotated, Any, ClassVar

from pydantic import Field

from fec._ldpc.decoder import LdpcDecoder
from fec._settings import SettingError, Whole
from fec._spec import CodeSpec
from fec._turbo.code import TurboCode
from fec._turbo.decoder import TurboDecoder
from hwmodel.architecture import Plan
from hwmodel.asip.ring_plan import RingMode, RingPlan
from hwmodel.asip.serial import SharedMemoryPlan
from hwmodel.asip.shuffled import NetworkPlan
from hwmodel.asip.turbo import NetworkMode, TurboMode
from hwmodel.chip import Chip, Count, Mode
from hwmodel.formula import Names

_MOST_PROCESSORS = 64


class TurbAsip(Chip):
    SECTION_KEYS: ClassVar = ("asips", "clock_mhz", "technology_nm")
    FAMILIES: ClassVar[tuple[str, ...]] = ("turbo",)

    asips: Annotated[Whole, Field(ge=2, le=_MOST_PROCESSORS)]
    turbo: NetworkMode

    def defaults(self, code: CodeSpec) -> Mode:
        if isinstance(code, TurboCode):
            return self.turbo.for_code(self, code, self.asips // 2)
        return super().defaults(code)

    def plan(self, decoder: Any) -> Plan:
        return NetworkPlan(self, self.turbo, decoder, self.names(decoder))


class DecAsip(TurbAsip):
    """UDec and both versions of DecASIP."""

    FAMILIES: ClassVar = ("turbo", "ldpc")

    bank_depth: Count
    ldpc: RingMode

    def names(self, decoder: Any) -> Names:
        return super().names(decoder) | {"ldpc.sub_banks": self.ldpc.sub_banks, "message_words": 0}

    def plan(self, decoder: LdpcDecoder | TurboDecoder) -> Plan:
        if isinstance(decoder, LdpcDecoder):
            return RingPlan(self, self.ldpc, decoder, self.names(decoder))
        return super().plan(decoder)


class TDecAsip(Chip):
    SECTION_KEYS: ClassVar = ("cores", "clock_mhz", "technology_nm")
    FAMILIES: ClassVar = ("turbo",)

    cores: Annotated[Whole, Field(ge=1, le=_MOST_PROCESSORS)]
    turbo: TurboMode

    def defaults(self, code: CodeSpec) -> Mode:
        if isinstance(code, TurboCode):
            return self.turbo.for_code(self, code, self.cores)
        return super().defaults(code)

    def plan(self, decoder: TurboDecoder) -> Plan:
        if decoder.schedule.shuffled:
            problem = f"{self.title} keeps one set of extrinsics, so its components take turns"
            raise SettingError("decoder.schedule", "shuffled", problem)
        return SharedMemoryPlan(self, self.turbo, decoder, self.names(decoder), self.cores)

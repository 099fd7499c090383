"""What the files of the processor architectures share: modes, memories and synthesis figures."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Annotated, Any, ClassVar

from pydantic import Field

from fec._settings import Exact, Section, SettingError, Whole, whole
from fec._spec import CodeSpec, DecoderSpec
from hwmodel.architecture import Architecture, Defaults, Positive
from hwmodel.area import Area, normalized_area, sram_um2
from hwmodel.cost import Column
from hwmodel.formula import Formula, Names
from hwmodel.memory import Bank, total_bits, word_lengths

Count = Annotated[Whole, Field(ge=1, le=100_000)]
Cycles = Annotated[Whole, Field(ge=0, le=100_000)]

# A wider word is made of several macros.
_MACRO_WIDTH = 128


class Mode(Defaults):
    """How a chip decodes one family of codes. The words are counted over the whole chip."""

    configuration_words: Formula
    program_words: Formula = "0"


class Memory(Section):
    count: Formula
    depth: Formula
    width: Formula
    ports: Annotated[Whole, Field(ge=1, le=2)] = 1


class Synthesis(Section):
    """Areas of the whole chip as `source` gives them, for the values in `design`."""

    source: str
    technology_nm: Positive
    post_layout: bool = False
    design: Annotated[dict[str, Exact], Field(min_length=1)]
    logic_um2: Formula
    network_um2: Formula = "0"
    memory_um2: Formula
    memory_bits: Formula
    memory_banks: Formula


class Scaling(Section):
    """What the areas of the logic and the network are taken to be proportional to."""

    logic: Formula
    network: Formula = "1"


class Chip(Architecture):
    """A subclass has a `Mode` field for each of its `FAMILIES`, under that family's name."""

    FAMILIES: ClassVar[tuple[str, ...]]

    technology_nm: Positive
    memories: dict[str, Memory] = {}  # noqa: RUF012 (pydantic copies defaults)
    scaling: Scaling
    synthesis: Annotated[dict[str, Synthesis], Field(min_length=1)]

    def defaults(self, code: CodeSpec) -> Mode:
        if code.family not in self.FAMILIES:
            families = " and ".join(self.FAMILIES).replace("ldpc", "LDPC")
            raise self.refusal(code, f"it decodes only {families} codes")
        mode: Mode = getattr(self, code.family)
        return mode

    def names(self, decoder: DecoderSpec) -> Names:
        """The file's numbers. The mode in use takes its word lengths from the decoder."""
        values = _numbers(self, "")
        for family in self.FAMILIES:
            mode = getattr(self, family)
            values |= _numbers(mode, f"{family}.") | _sizes(mode, family)
        in_use = word_lengths(decoder) or {}
        return Names(values | {f"{decoder.code.family}.{key}": n for key, n in in_use.items()})

    def banks(self, names: Names) -> list[Bank]:
        banks = []
        for name, memory in self.memories.items():
            count, depth, width = (
                names.whole(getattr(memory, size), f"memories.{name}.{size}")
                for size in ("count", "depth", "width")
            )
            banks.append(Bank(name, count, depth, width, memory.ports))
        return [bank for bank in banks if bank.bits]

    def switching(self, family: str, names: Names) -> dict[str, Column]:
        """One word is written in each cycle, and the program only when the family changes."""
        words = names[f"{family}.configuration_words"]
        columns: dict[str, Column] = {"configuration_words": words, "switch_cycles": words}
        if len(self.FAMILIES) > 1:
            columns["family_switch_cycles"] = words + names[f"{family}.program_words"]
        return columns

    def area(self, names: Names, banks: Sequence[Bank]) -> Area:
        """The nearest synthesis, scaled part by part to this design."""

        def changed(label: str) -> list[str]:
            design, key = self.synthesis[label].design, f"synthesis.{label}.design"
            return [name for name in design if names.number(name, key) != design[name]]

        label = min(self.synthesis, key=lambda label: len(changed(label)))
        known = self.synthesis[label]

        def figure(name: str) -> Fraction:
            return Names({}).number(getattr(known, name), f"synthesis.{label}.{name}")

        def growth(part: str) -> Fraction:
            size, key = getattr(self.scaling, part), f"scaling.{part}"
            if not (then := (names | known.design).number(size, key)):
                raise SettingError(f"hardware.{key}", size, "should be above 0")
            return names.number(size, key) / then

        memory = total_bits(banks), sum(b.count * -(-b.width // _MACRO_WIDTH) for b in banks)
        known_memory = int(figure("memory_bits")), int(figure("memory_banks"))
        if not all((*known_memory, figure("logic_um2") * growth("logic"))):
            problem = "logic_um2, memory_bits and memory_banks should be above 0"
            raise SettingError(f"hardware.synthesis.{label}", None, problem)
        um2 = float(
            figure("logic_um2") * growth("logic") + figure("network_um2") * growth("network")
        )
        um2 += float(figure("memory_um2")) * (sram_um2(*memory) / sram_um2(*known_memory))
        nm = float(self.technology_nm)
        same = memory == known_memory and self.technology_nm == known.technology_nm
        mm2 = normalized_area(um2 / 1e6, float(known.technology_nm), nm)
        return Area(mm2, nm, same and not changed(label), known.source, known.post_layout)


def _numbers(section: Section, prefix: str) -> dict[str, Any]:
    return {
        prefix + name: value
        for name, value in section
        if isinstance(value, int | Fraction) or _is_formula(section, name)
    }


def _is_formula(section: Section, name: str) -> bool:
    return Formula.__metadata__[0] in type(section).model_fields[name].metadata  # type: ignore[attr-defined]


def _sizes(mode: Mode, family: str) -> dict[str, int]:
    """The word lengths and the window of a mode, which size the memories even while it rests."""
    sizes = {}
    sections: Mapping[str, Mapping[str, Any]] = {
        "quantization": mode.quantization,
        "decoder": mode.decoder,
    }
    for section, keys in sections.items():
        for key, value in keys.items():
            try:
                if key.endswith("_bits") or key == "window":
                    sizes[key] = whole(value)
            except ValueError as error:
                raise SettingError(
                    f"hardware.{family}.{section}.{key}", value, str(error)
                ) from None
    if family == "ldpc" and "llr_bits" in sizes:
        sizes.setdefault("app_bits", sizes["llr_bits"])
    return {f"{family}.{key}": size for key, size in sizes.items()}

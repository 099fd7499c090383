"""A curve's merged settings, validated and lowered to the task that simulates it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from channels import ChannelSettings, Snr
from fec import _families
from fec._settings import SettingError, validate
from fec._spec import CodeSpec
from feclab import _hardware
from feclab._records import CurveRecord, SnrRecord
from feclab._sweep.expand import Draft
from feclab._sweep.hardware import Hardware, blamed, read_hardware
from feclab._sweep.sections import raw_sections
from feclab._sweep.snrs import read_snrs
from feclab._sweep.tree import refusal, shortened
from feclab._target import Target
from feclab._task import Task
from feclab._until import Until
from hwmodel.architecture import Plan


@dataclass(frozen=True)
class Curve:
    name: str
    label: str
    varied: dict[str, str]
    task: Task
    snrs: tuple[Snr, ...]
    until: Until
    target: Target | None = None
    hardware: Hardware | None = None

    @property
    def plan(self) -> Plan | None:
        return self.hardware.plan if self.hardware else None

    def record(self) -> CurveRecord:
        code, channel, decoder = self.task.code, self.task.channel, self.task.decoder
        rate, chip = channel.rate(code.k, code.n), self.hardware
        return CurveRecord(
            name=self.name,
            label=self.label,
            varied=self.varied,
            task=self.task.key,
            code_name=code.name,
            n=code.n,
            k=code.k,
            summary=decoder.summary,
            warnings=[
                *code.notes,
                *channel.notes(code.k, code.n),
                *decoder.warnings,
                *(chip.plan.notes if chip else ()),
            ],
            settings={
                "seed": self.task.seed,
                "stream": self.task.stream,
                "code": code.settings,
                "channel": channel.model_dump(mode="json"),
                **decoder.settings,
                **({"hardware": chip.keys} if chip else {}),
            },
            until=self.until.resolved(),
            snrs=[
                SnrRecord(
                    snr.axis, snr.millidb, snr.ebn0_db(rate, channel), snr.esn0_db(rate, channel)
                )
                for snr in self.snrs
            ],
            target=self.target.resolved() if self.target else None,
            hardware=_hardware.recorded(chip.design, chip.plan) if chip else None,
        )


def resolve(draft: Draft, seed: int, folder: Path) -> Curve:
    """`folder` is the sweep file's."""
    sections = raw_sections(draft.settings, folder)
    try:
        if "code" not in sections:
            example = "{standard: wimax-ldpc, n: 2304, rate: 1/2}"
            raise SettingError("code", None, f"this key is required; an example is {example}")
        code = _families.build_code(sections["code"])
        channel = validate(ChannelSettings, "channel", sections.get("channel", {}))
        if _follows_modulation(sections, code, channel):
            order = {"modulation_order": channel.bits_per_symbol}
            code = _families.build_code(sections["code"] | order)
        if hardware := read_hardware(sections, code):
            decoder = hardware.plan.decoder
        else:
            quantization = sections.get("quantization", "float")
            decoder = _families.lower(code, sections.get("decoder", {}), quantization)
        task = Task(code=code, channel=channel, decoder=decoder, seed=seed)
        snrs = read_snrs(sections)
        until = Until.read(sections.get("until", {}))
    except SettingError as error:
        origin, key = blamed(error, draft.settings, sections)
        problem = error.problem + (f' (in curve "{shortened(draft.name)}")' if draft.name else "")
        raise refusal(origin, key, error.value, problem) from None
    name = draft.name or code.name
    return Curve(name, draft.label, draft.varied, task, snrs, until, hardware=hardware)


def _follows_modulation(sections: dict[str, Any], code: CodeSpec, channel: ChannelSettings) -> bool:
    """Whether the code has a bit interleaver of its own, and the sweep leaves it to the channel."""
    given, bits = sections["code"], channel.bits_per_symbol
    return (
        "modulation_order" not in given
        and _families.applies("code", "modulation_order", sections)
        and channel.interleaver == "none"
        and bits % 2 == 0
        and ("n" not in given or code.n % bits == 0)
    )

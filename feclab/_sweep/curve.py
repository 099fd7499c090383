"""A curve's merged settings, validated and lowered to the task that simulates it."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from channels import ChannelSettings, Snr
from fec import _families
from fec._settings import SettingError, validate
from feclab._link import Task
from feclab._records import CurveRecord, SnrRecord
from feclab._sweep.expand import Draft
from feclab._sweep.sections import SECTIONS
from feclab._sweep.snrs import read_snrs
from feclab._sweep.tree import refusal
from feclab._target import Target
from feclab._until import Until


@dataclass(frozen=True)
class Curve:
    name: str
    label: str
    varied: dict[str, str]
    task: Task
    snrs: tuple[Snr, ...]
    until: Until
    target: Target | None = None

    def record(self) -> CurveRecord:
        code, channel, decoder = self.task.code, self.task.channel, self.task.decoder
        rate = Fraction(code.k, code.n)
        return CurveRecord(
            name=self.name,
            label=self.label,
            varied=self.varied,
            task=self.task.key,
            code_name=code.name,
            n=code.n,
            k=code.k,
            summary=decoder.summary,
            warnings=[*code.notes, *decoder.warnings],
            settings={
                "seed": self.task.seed,
                "stream": self.task.stream,
                "code": code.settings,
                "channel": channel.model_dump(mode="json"),
                **decoder.settings,
            },
            until=self.until.resolved(),
            snrs=[
                SnrRecord(
                    snr.axis, snr.millidb, snr.ebn0_db(rate, channel), snr.esn0_db(rate, channel)
                )
                for snr in self.snrs
            ],
            target=self.target.resolved() if self.target else None,
        )


def resolve(draft: Draft, seed: int, folder: Path) -> Curve:
    """`folder` is the sweep file's."""
    sections = _with_paths(draft.settings.raw(), folder)
    try:
        if "code" not in sections:
            example = "{standard: wimax-ldpc, n: 2304, rate: 1/2}"
            raise SettingError("code", None, f"this key is required; an example is {example}")
        code = _families.build_code(sections["code"])
        channel = validate(ChannelSettings, "channel", sections.get("channel", {}))
        quantization = sections.get("quantization", "float")
        decoder = _families.lower(code, sections.get("decoder", {}), quantization)
        snrs = read_snrs(sections)
        until = Until.read(sections.get("until", {}))
    except SettingError as error:
        origin = draft.settings.nearest(error.key).origin
        problem = error.problem + (f' (in curve "{draft.name}")' if draft.name else "")
        raise refusal(origin, error.key, error.value, problem) from None
    task = Task(code=code, channel=channel, decoder=decoder, seed=seed)
    return Curve(draft.name or code.name, draft.label, draft.varied, task, snrs, until)


def _with_paths(sections: dict[str, Any], folder: Path) -> dict[str, Any]:
    for name, keys in sections.items():
        for key in SECTIONS[name].paths:
            if isinstance(keys, dict) and isinstance(keys.get(key), str):
                keys[key] = str(folder / keys[key])
    return sections

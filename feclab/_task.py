"""What a curve simulates. Its hash and an SNR are the key of a stored point."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import channels
from channels import Channel, ChannelSettings, Noise, Snr
from fec import _families
from fec._settings import SettingError, validate
from fec._spec import CodeSpec, DecoderSpec, Identified
from feclab import _probes
from kernelkit.random import Origin


@dataclass(frozen=True, eq=False)
class Task(Identified):
    """All that changes the counts of a curve, and nothing else."""

    code: CodeSpec
    channel: ChannelSettings
    decoder: DecoderSpec
    seed: int
    stream: int = 0
    probes: bool = False

    def __post_init__(self) -> None:
        if conflict := self.channel.conflict(self.code.n, self.decoder.quantizer.samples):
            key, problem = conflict
            raise SettingError(f"channel.{key}", getattr(self.channel, key), problem)

    @property
    def medium(self) -> Channel:
        """The channel for this code's frames."""
        return channels.build(self.channel, self.code.n)

    @property
    def counts_clipping(self) -> bool:
        """Whether the link itself does. Probes do it anyway, and a closed form needs no count."""
        return not (self.probes or self.decoder.quantizer.is_float or self.medium.gaussian)

    def identity(self) -> Mapping[str, Any]:
        return {
            "code": self.code.digest,
            "channel": [self.channel.model, self.channel.modulation, *self.medium.identity()],
            "decoder": self.decoder.digest,
            "seed": self.seed,
            "stream": self.stream,
            # A point's probe counts cover all its frames, so it cannot extend one without probes.
            **({"probes": _probes.REVISION} if self.probes else {}),
        }

    @property
    def key(self) -> str:
        return self.digest

    @property
    def noise_key(self) -> Hashable:
        """Tasks with equal keys receive the same frames, and can run together."""
        return (self.code, self.channel, self.seed, self.stream)

    def origin(self, snr: Snr) -> Origin:
        return Origin(self.seed, self.stream, snr.code)

    def noise(self, snr: Snr) -> Noise:
        rate = self.channel.rate(self.code.k, self.code.n)
        return Noise.at(snr, rate, self.channel, self.decoder.quantizer.samples)


def task_of(settings: Mapping[str, Any]) -> Task:
    """The task of a curve whose resolved settings a run has recorded."""
    code = _families.build_code(settings["code"])
    return Task(
        code,
        validate(ChannelSettings, "channel", settings["channel"]),
        _families.lower(code, settings["decoder"], settings["quantization"]),
        settings["seed"],
        settings["stream"],
        bool(settings.get("probes")),
    )

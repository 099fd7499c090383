"""The `until` section: when a point, and a curve, has been simulated far enough."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from fec._settings import Exact, Section, SettingError, Whole, validate
from feclab._tally import Tally

FRAME_INDICES = 2**48
DEFAULT_FRAME_ERRORS = 100
DEFAULT_MAX_FRAMES = 10**7

Number = Annotated[Whole, Field(ge=1, le=FRAME_INDICES)]


@dataclass(frozen=True)
class Count:
    """What is known of one task at one SNR: the tally of frames 0 to `tally.frames` - 1.

    `ended_at_error` says that the number of errors was fixed and the number of frames left to
    chance, which calls for another confidence interval than the reverse.
    """

    tally: Tally
    seconds: float = 0.0
    ended_at_error: bool = False

    def sim_mbps(self, k: int) -> float:
        """The simulator's speed, for frames of `k` information bits."""
        return self.tally.frames * k / self.seconds / 1e6 if self.seconds else 0.0


class Until(Section):
    """A limit that is None does not apply."""

    frame_errors: Number | None = None
    max_frames: Number | None = None
    max_seconds: Exact | None = None
    min_fer: Exact | None = None

    @classmethod
    def read(cls, keys: object) -> "Until":
        """Check the section, and supply limits where it has none that would end a point."""
        until = validate(cls, "until", keys)
        assert isinstance(keys, dict)
        if until.max_seconds is not None and not 0 < until.max_seconds <= 10**9:
            problem = "should be above 0 and at most 1e9"
            raise SettingError("until.max_seconds", keys["max_seconds"], problem)
        if until.min_fer is not None and not 0 < until.min_fer < 1:
            raise SettingError("until.min_fer", keys["min_fer"], "should be above 0 and below 1")
        if until.max_frames or until.max_seconds:
            return until
        errors = until.frame_errors or DEFAULT_FRAME_ERRORS
        if until.min_fer:
            frames: int | None = min(math.ceil(errors / until.min_fer), FRAME_INDICES)
        else:
            frames = None if until.frame_errors else DEFAULT_MAX_FRAMES
        return until.model_copy(update={"frame_errors": errors, "max_frames": frames})

    @property
    def frame_limit(self) -> int:
        return self.max_frames or FRAME_INDICES

    def reached(self, count: Count) -> str | None:
        """The key of the limit that ends this point, if one does."""
        if self.frame_errors and count.tally.frame_errors >= self.frame_errors:
            return "frame_errors"
        if count.tally.frames >= self.frame_limit:
            return "max_frames"
        if self.max_seconds and count.seconds >= self.max_seconds and count.tally.frames:
            return "max_seconds"
        return None

    def frames_left(self, count: Count) -> float:
        """A guess at the frames still to come, which errs low while errors are few."""
        tally = count.tally
        left = float(self.frame_limit - tally.frames)
        if self.frame_errors:
            frames_per_error = (tally.frames + 1) / (tally.frame_errors + 1)
            left = min(left, (self.frame_errors - tally.frame_errors) * frames_per_error)
        if self.max_seconds and count.seconds and tally.frames:
            left = min(left, (float(self.max_seconds) / count.seconds - 1) * tally.frames)
        return max(left, 0.0)

    def within(self, tally: Tally) -> Tally:
        """The errors that a fresh run with these limits counts, whatever has extended the point.

        Where the list of failures is too short to tell, they are those of the whole tally.
        """
        frames, failed = min(tally.frames, self.frame_limit), tally.failed_frames
        if self.frame_errors and self.frame_errors <= len(failed):
            frames = min(frames, int(failed[self.frame_errors - 1]) + 1)
        if frames == tally.frames or frames > tally.listed_frames:
            return tally
        wrong = tally.failed_bit_errors[: failed.searchsorted(frames)]
        counters = {
            "frames": frames,
            "frame_errors": len(wrong),
            "bit_errors": int(wrong.sum()),
            "bit_errors_squared": int(wrong @ wrong),
        }
        return Tally(counters, {}, failed[: len(wrong)], wrong)

    def ends_curve(self, tally: Tally) -> bool:
        """Whether a finished point is at or below `min_fer`."""
        if self.min_fer is None:
            return False
        tally = self.within(tally)
        return tally.frame_errors <= self.min_fer * tally.frames

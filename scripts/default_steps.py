"""Find the LLR step at which each LDPC word format loses least. docs/ldpc.md shows the result.

Usage: python scripts/default_steps.py [LLR/APP/MESSAGE ...]
"""

import math
import sys
from fractions import Fraction
from functools import cache

from channels import ChannelSettings, Snr
from fec import _families
from fec._ldpc.lowering import default_step
from feclab._link import simulate
from feclab._task import Task
from kernelkit import select_backend

CODES = (
    ({"standard": "wimax-ldpc", "n": 2304, "rate": "1/2"}, 1750),
    ({"standard": "wifi-ldpc", "n": 648, "rate": "5/6"}, 4000),
)  # each with the Eb/N0, in thousandths of a dB, at which its scan starts
FORMATS = (
    *("5/5/3", "6/6/4", "7/7/5", "8/8/6", "9/9/7", "10/10/8"),
    *("4/6/4", "5/7/5", "6/8/5", "6/8/6", "7/7/6", "4/8/6", "6/10/8"),
)
TARGET_FER, ERRORS, FRAMES = 1e-4, 20, 200_000
SPACING, SPAN = 250, 3000
# Four steps to the octave.
STEPS = [Fraction(m, 4) * Fraction(2) ** e for e in range(-10, 3) for m in (4, 5, 6, 7)]


def frame_error_rate(task: Task, millidb: int) -> float:
    frames = errors = 0
    while errors < ERRORS and frames < FRAMES:
        count = min(max(frames // 2, 256), FRAMES - frames)
        tally = simulate(task, Snr("ebn0", millidb), frames, count, select_backend("auto"))
        frames, errors = frames + count, errors + tally.frame_errors
    return max(errors, 0.5) / frames


@cache
def needed_db(index: int, word: str, step: Fraction | None) -> float:
    """The Eb/N0 at which the FER first falls under the target; infinite if it has a floor."""
    keys, start = CODES[index]
    code = _families.build_code(keys)
    quantization: object = "float"
    if step is not None:
        bits = dict(zip(("llr_bits", "app_bits", "message_bits"), word.split("/"), strict=True))
        quantization = {**bits, "llr_step": float(step)}
    task = Task(code, ChannelSettings(), _families.lower(code, {}, quantization), seed=1)
    above = 1.0
    for millidb in range(start, start + SPAN, SPACING):
        fer = frame_error_rate(task, millidb)
        if fer < TARGET_FER:
            return (millidb - SPACING * math.log(TARGET_FER / fer) / math.log(above / fer)) / 1000
        above = fer
    return math.inf


def losses_db(word: str, step: Fraction) -> list[float]:
    return [needed_db(i, word, step) - needed_db(i, "", None) for i in range(len(CODES))]


def best_step(word: str) -> Fraction:
    """Walk along STEPS, from a message range of 12 LLR units, while the summed loss falls."""
    llr_bits, _, message_bits = map(int, word.split("/"))
    guess = 12 / 2 ** (min(llr_bits, message_bits) - 1)
    index = min(range(len(STEPS)), key=lambda i: abs(STEPS[i] - guess))
    while True:
        near = [i for i in (index, index + 1, index - 1) if 0 <= i < len(STEPS)]
        best = min(near, key=lambda i: sum(min(db, 9) for db in losses_db(word, STEPS[i])))
        if best == index:
            return STEPS[index]
        index = best


def main() -> None:
    print("| Bits | Default step | Loss in dB | Best step | Loss in dB |\n|---|---|---|---|---|")
    for word in sys.argv[1:] or FORMATS:
        llr_bits, app_bits, message_bits = map(int, word.split("/"))
        cells = [word]
        for step in (default_step(app_bits, message_bits, llr_bits), best_step(word)):
            losses = (f"{db:z.2f}" if db < math.inf else "floor" for db in losses_db(word, step))
            cells += [f"{float(step):g}", ", ".join(losses)]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

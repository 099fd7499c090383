"""Work whose next points depend on the counts so far.

A plan is a generator. It yields orders, and gets back the tally of each as a fresh run would count
it, whatever more the store holds. So a plan that is started again takes the same decisions, and
simulates only what is missing.
"""

from collections.abc import Generator, Sequence
from dataclasses import replace
from typing import TypeVar

from channels import Snr
from feclab._sweep import Curve
from feclab._tally import Tally
from feclab._until import Until

Result = TypeVar("Result")

# An order is a curve of one SNR.
Plan = Generator[list[Curve], list[Tally], Result]


def order(curve: Curve, millidb: int, frames: int, frame_errors: int | None = None) -> Curve:
    """One point of a curve, within that curve's own limits on frames and time."""
    until = Until(
        frame_errors=frame_errors,
        max_frames=min(frames, curve.until.frame_limit),
        max_seconds=curve.until.max_seconds,
    )
    return replace(curve, snrs=(Snr(curve.snrs[0].axis, millidb),), until=until)


def together(plans: Sequence[Plan[Result]]) -> Plan[list[Result]]:
    """Several plans in step, so that their orders keep all workers busy."""
    results: dict[int, Result] = {}
    answers: dict[int, list[Tally] | None] = dict.fromkeys(range(len(plans)))
    while True:
        orders = {}
        for index, answer in answers.items():
            try:
                orders[index] = next(plans[index]) if answer is None else plans[index].send(answer)
            except StopIteration as end:
                results[index] = end.value
        if not orders:
            return [results[index] for index in range(len(plans))]
        tallies = iter((yield [curve for own in orders.values() for curve in own]))
        answers = {index: [next(tallies) for _ in own] for index, own in orders.items()}

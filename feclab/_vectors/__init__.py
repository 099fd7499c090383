"""Stimulus and expected values for an RTL test bench."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rich.console import Console

from channels import Snr
from fec._settings import choices
from fec._spec import DecoderSpec
from feclab import __version__, _choice, _link
from feclab._errors import FeclabError, RunFailure
from feclab._output import terminal
from feclab._sweep import Curve, Sweep
from feclab._vectors import files
from feclab._vectors.corners import corner_cases
from kernelkit import BackendError, select_backend

DEFAULT_FRAMES = "0-3"
MOST_LANES = 4096
MOST_CASES = 100_000
MOST_VALUES = 100_000_000


@dataclass(frozen=True)
class Request:
    """The options of `feclab vectors`."""

    out: Path | None
    curve: str | None
    ebn0_db: str | None
    esn0_db: str | None
    frames: str | None
    failed: int
    results: Path | None
    corners: bool
    per: str
    lanes: int


def write_vectors(sweep: Sweep, request: Request, console: Console) -> None:
    curve = _quantized_curve(sweep, request.curve)
    decoder = curve.task.decoder
    _check(request, decoder)
    snr = _choice.chosen_snr(curve, request.ebn0_db, request.esn0_db)
    results = _choice.results_folder(sweep, request.results)
    folder = results / "vectors" if request.out is None else request.out
    files.earlier_arrays(folder)
    frames = _indices(request.frames or ("" if request.failed else DEFAULT_FRAMES))
    console.out(f"{curve.name}: {decoder.summary}; {snr.axis}_db {snr.millidb / 1000:g}")
    if request.curve is None and len(sweep.curves) > 1:
        console.out("This is the sweep's first quantized curve. --curve chooses another.")
    for warning in decoder.warnings:
        _warn(warning)
    try:
        corners = corner_cases(curve.task) if request.corners else {}
        _check_size(decoder, len(frames) + request.failed + len(corners), request.per == "layer")
        if request.failed:
            found, seen = _choice.first_failures(curve, snr, request.failed, results)
            if not found:
                raise FeclabError(
                    f"--failed: none of the first {seen:,} frames fails; lower the SNR"
                )
            if len(found) < request.failed:
                _warn(f"only {len(found)} of the first {seen:,} frames fail")
            frames = list(dict.fromkeys(frames + found))
        cases = _write(folder, curve, snr, frames, corners, request)
    except BackendError as error:
        raise RunFailure(str(error)) from None
    wrong = sum(bool(case.get("bit_errors")) for case in cases)
    console.out(
        f"Wrote {len(frames)} frames ({wrong} failed), {len(cases) - len(frames)} corner cases and"
        f" the decoder's source to {folder}"
    )


def _write(
    folder: Path,
    curve: Curve,
    snr: Snr,
    frames: list[int],
    corners: dict[str, NDArray[Any]],
    request: Request,
) -> list[dict[str, Any]]:
    task = curve.task
    message, soft = _link.replay(task, snr, frames, select_backend("cpu"))
    llr = np.vstack([task.decoder.quantized_input(soft), *corners.values()])
    memories = files.expected(task.decoder, llr, request.per == "layer", request.lanes)
    bits = next(memory.values for memory in memories if memory.name == "out_bits")
    errors = (bits[: len(frames)] != message).sum(1).tolist()
    cases: list[dict[str, Any]] = [
        {"frame": frame, "bit_errors": count} for frame, count in zip(frames, errors, strict=True)
    ]
    cases += [{"corner": name} for name in corners]
    about = {
        "version": __version__,
        "curve": curve.name,
        "settings": curve.record().settings,
        f"{snr.axis}_db": snr.millidb / 1000,
        "per": request.per,
        "cases": cases,
    }
    files.write(folder, task.decoder, memories, about)
    return cases


def _warn(warning: str) -> None:
    terminal.console(stderr=True).print(f"warning: {warning}", style="yellow")


def _quantized_curve(sweep: Sweep, name: str | None) -> Curve:
    among = sweep.curves if name is None else [_choice.named_curve(sweep, name)]
    for curve in among:
        if not curve.task.decoder.quantizer.is_float:
            return curve
    which = "every curve" if name is None else f"the curve {name}"
    raise FeclabError(
        f"{sweep.path}: {which} is float, and vectors need word lengths, such as"
        " `quantization: {llr_bits: 7}`"
    )


def _check(request: Request, decoder: DecoderSpec) -> None:
    if request.per not in ("iteration", "layer"):
        known = choices(request.per, ("iteration", "layer"), "choices")
        raise FeclabError(f"--per {request.per}: unknown name; {known}")
    if request.per == "layer" and not decoder.layers:
        raise FeclabError("--per layer: only an LDPC decoder with the layered schedule has layers")
    if not 1 <= request.lanes <= MOST_LANES:
        raise FeclabError(f"--lanes {request.lanes}: should be from 1 to {MOST_LANES}")
    if not 0 <= request.failed <= MOST_CASES:
        raise FeclabError(f"--failed {request.failed}: should be from 0 to {MOST_CASES:,}")


def _check_size(decoder: DecoderSpec, cases: int, per_layer: bool) -> None:
    halves, n = decoder.half_iterations, decoder.code.n
    each = 3 * n + sum(signal.steps(halves) * signal.size for signal in decoder.signals)
    each += halves // 2 * n * (decoder.layers if per_layer else 1)
    if (values := cases * each) > MOST_VALUES:
        raise FeclabError(
            f"these vectors would hold {values:,} values, and the limit is {MOST_VALUES:,}; take"
            " fewer frames or iterations, or write several folders"
        )


def _indices(text: str) -> list[int]:
    """
    >>> _indices("7, 0-2,1")
    [7, 0, 1, 2]
    """
    frames: list[int] = []
    for part in text.split(",") if text else ():
        span = re.fullmatch(r"\s*(\d{1,20})\s*(?:-\s*(\d{1,20})\s*)?", part, re.ASCII)
        if not span or int(span[2] or span[1]) < int(span[1]):
            raise FeclabError(f"--frames {text}: should be indices and rising ranges, as in 0-3,17")
        first, last = int(span[1]), int(span[2] or span[1])
        if len(frames) + last - first >= MOST_CASES:
            raise FeclabError(f"--frames {text}: names more than {MOST_CASES:,} frames")
        frames += range(first, last + 1)
    return _choice.checked_frames(list(dict.fromkeys(frames)))

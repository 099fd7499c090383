"""Any frame of a sweep once more, with all that happened in the decoder."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from feclab._errors import FeclabError

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Replay:
    """Each array has a row for each of `frames`.

    `message` holds the bits that were encoded, and `llr` what the decoder was given. The rest is
    what `decode(llr, trace=True)` returns.
    """

    frames: "NDArray[Any]"
    message: "NDArray[Any]"
    llr: "NDArray[Any]"
    bits: "NDArray[Any]"
    iterations: "NDArray[Any]"
    posterior: "NDArray[Any]"
    trace: "Mapping[str, NDArray[Any]]"


def replay(
    sweep: str | PathLike[str],
    frames: int | Iterable[int] = (),
    *,
    failed: int = 0,
    curve: str | None = None,
    ebn0_db: float | None = None,
    esn0_db: float | None = None,
    results: str | PathLike[str] | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Replay:
    """Replay the frames with these indices, and then the first `failed` frames that fail.

    `curve` and the SNR may be left out where the sweep has only one. Failed frames are looked up
    in the run's folder `results`, by default `results/<the file's stem>`, and else simulated.
    `overrides` are as for `run`. Raises FeclabError for input that cannot be used.
    """
    # Imported here, so that `import feclab` stays quick.
    import numpy as np

    from fec import _api
    from fec._settings import choices
    from feclab import _choice, _link
    from feclab._sweep import load_sweep
    from kernelkit import select_backend

    loaded = load_sweep(
        Path(sweep), overrides or {}, needs_snrs=ebn0_db is None and esn0_db is None
    )
    if curve is None and len(loaded.curves) > 1:
        known = choices("", (each.name for each in loaded.curves), "curves")
        raise FeclabError(f"{sweep}: has several curves, so name one with curve=; {known}")
    chosen = loaded.curves[0] if curve is None else _choice.named_curve(loaded, curve)
    if ebn0_db is None and esn0_db is None and (len(chosen.snrs) > 1 or chosen.target):
        raise FeclabError(f"{sweep}: has several SNRs, so name one with {chosen.snrs[0].axis}_db=")
    snr, task = _choice.chosen_snr(chosen, ebn0_db, esn0_db), chosen.task
    indices = _choice.checked_frames(list(frames) if isinstance(frames, Iterable) else [frames])
    if not isinstance(failed, int) or failed < 0 or not (indices or failed):
        raise FeclabError("give the indices of `frames`, or a positive number of `failed` frames")
    if failed:
        folder = _choice.results_folder(loaded, None if results is None else Path(results))
        found, seen = _choice.first_failures(chosen, snr, failed, folder)
        if not (indices or found):
            raise FeclabError(f"none of the first {seen:,} frames fails; choose a lower SNR")
        if len(found) < failed:
            warnings.warn(f"only {len(found)} of the first {seen:,} frames fail", stacklevel=2)
        indices += found
    message, soft = _link.replay(task, snr, indices, select_backend("cpu"))
    out = _api.decode(task.decoder, np, soft, trace=bool(task.decoder.signals))
    trace = task.decoder.arranged(out)
    return Replay(np.array(indices), message, soft, out.bits, out.iterations, out.posterior, trace)

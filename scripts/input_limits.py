"""The processor time and memory that it takes to refuse oversized files. The tests use them too."""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from feclab import FeclabError
from feclab._overlay import read_overlays
from feclab._sweep import load_sweep
from hwmodel.catalogue import file_text

Files = dict[str, str]

_CODE = "code: {standard: wimax-ldpc, n: 576, rate: 1/2}\n"
_HEADER = "curve,ebn0_db,frames,frame_errors,fer,ber\n"


def _list(count: int, form: str = "{}") -> str:
    return "[" + ", ".join(form.format(index) for index in range(count)) + "]"


def _sweep(text: str) -> Files:
    return {"sweep.yaml": _CODE + text}


def _varied(count: int) -> str:
    return f"vary: {{decoder.iterations: {_list(count)}}}\n"


def _aliases() -> Files:
    levels = (f"a{i + 1}: &a{i + 1} {_list(9, f'*a{i}')}\n" for i in range(9))
    return _sweep("a0: &a0 x\n" + "".join(levels))


def _formulas(sign: str, last: str) -> Files:
    """Each size of a mode names the next a dozen times."""
    names = ["max_z", "max_layers", "max_block_columns", "ring_bits", "program_words"]
    lines = [
        f"  {name}: {sign.join([f'ldpc.{then}'] * (190 // (len(then) + 6)))}\n"
        for name, then in zip(names, [*names[1:], "decision_cycles"], strict=True)
    ]
    text = file_text("udec").replace("  ring_bits: 4\n    +", "  #")
    for name in [*names, "decision_cycles"]:
        text = text.replace(f"  {name}:", "  #", 1)
    text = text.replace("ldpc:\n", "ldpc:\n" + "".join(lines) + f"  decision_cycles: {last}\n", 1)
    return _sweep("hardware: {file: chip.yaml}") | {"chip.yaml": text}


def _rows(count: int) -> str:
    return _HEADER + "".join(
        f"c{i // 100},{i % 100},9999,{i % 90},0.1,0.01\n" for i in range(count)
    )


def _matrix(text: str) -> Files:
    return {"sweep.yaml": "code: {file: h.qc}", "h.qc": text}


REFUSED: dict[str, tuple[Callable[[], Files], str]] = {
    "bytes": (lambda: _sweep("#" * 10**6), "at most 1,000,000 bytes"),
    "nesting": (lambda: _sweep("a: " + "{a: " * 200_000), "nested more than 12 deep"),
    "aliases of aliases": (_aliases, "more than 200,000 values"),
    "aliases of a long text": (
        lambda: _sweep(f"vary: {{probes: [&a {'x' * 500_000}, {_list(99_000, '*a')}]}}"),
        "more than 4,000,000 characters",
    ),
    "curves": (lambda: _sweep(_varied(5001)), "more than 5,000 curves"),
    "a long table in many curves": (
        lambda: _sweep(f"quantization: {{table: {_list(30_000)}}}\n{_varied(5000)}"),
        "more than 4,000,000 values in all",
    ),
    "SNRs": (lambda: _sweep("ebn0_db: {from: -100, to: 100, step: 0.001}"), "use 1 to 2,000"),
    "points": (
        lambda: _sweep(f"ebn0_db: {{from: 0, to: 1, step: 0.001}}\n{_varied(5000)}"),
        "more than 100,000 points",
    ),
    "a long rate": (lambda: _sweep(f"curves: [{{code.rate: 1{' ' * 900_000}/2}}]"), "a rate such"),
    "code length": (lambda: {"sweep.yaml": "code: {standard: uncoded, k: 1e12}"}, "1000000"),
    "matrix size": (lambda: _matrix("2 1 100000000\n0 0\n"), "131,072"),
    "matrix numbers": (lambda: _matrix("1 " * 15_000_000), "at most 4,000,000 numbers"),
    "architecture bytes": (
        lambda: _sweep("hardware: {file: chip.yaml}") | {"chip.yaml": "#" * 2_000_000},
        "an architecture file may hold at most",
    ),
    "nested sums": (lambda: _formulas("+", "0"), "cannot hold"),
    "nested products": (lambda: _formulas("*", "999999/1000001"), "too fine a fraction"),
    "overlay lines": (lambda: {"points.csv": "\n" * 19_000_000}, "at most 200,000 lines"),
    "overlay points": (lambda: {"points.csv": _rows(199_000)}, "at most 20,000 points"),
    "overlay cells": (lambda: {"points.csv": _HEADER + "1," * 9_000_000}, "10,000 characters"),
    "overlay without a header": (
        lambda: {"points.csv": ("a,| " * 2400 + "\n") * 2000},
        "found no header",
    ),
    "overlay with a last bad row": (
        lambda: {"points.csv": _rows(19_999) + "c,1,9,1,x,0\n"},
        "line 20001: fer = x",
    ),
}


def load(folder: Path, files: Files) -> None:
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    if "points.csv" in files:
        read_overlays(folder / "points.csv")
    else:
        load_sweep(folder / "sweep.yaml", needs_snrs=False)


def _measure(name: str) -> None:
    files = REFUSED[name][0]()
    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        try:
            load(Path(folder), files)
        except FeclabError:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
            print(f"{name:30}{time.process_time() - start:5.2f} s{megabytes:6.0f} MB", flush=True)


if __name__ == "__main__":
    for case in REFUSED:
        process = multiprocessing.get_context("fork").Process(target=_measure, args=[case])
        process.start()
        process.join()

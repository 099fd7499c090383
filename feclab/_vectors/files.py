"""The files of a set of test vectors."""

import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec import _api, _export
from fec._spec import DecoderSpec
from feclab._errors import FeclabError
from feclab._output.files import write_whole
from feclab._vectors.memories import Memory
from kernelkit.probes import Signal

FORMAT = 1
MANIFEST = "manifest.json"
_OTHER_FILES = ("vectors.npz", "vectors.vh", "feclab_decoder.cpp", "feclab_decoder.svh")
_MARK = "feclab_vectors"


def expected(decoder: DecoderSpec, llr: NDArray[Any], per_layer: bool, lanes: int) -> list[Memory]:
    """The stimulus, and all that the kernel makes of it."""
    out = _api.decode(decoder, np, llr, quantized=True, trace=bool(decoder.signals))
    widths = {signal.name: _width(decoder, signal) for signal in decoder.signals}
    unit, halves = ("half_iterations", 1) if decoder.counts_halves else ("iterations", 2)
    counts = (2 * out.iterations // halves).astype(np.int32)[:, None]
    return [
        Memory("llr", llr.astype(np.int32), decoder.quantizer.limit.bit_length() + 1, True, lanes),
        Memory("out_bits", out.bits, 1, False, lanes),
        Memory(f"out_{unit}", counts, 16, False, 1),
        Memory("out_posterior", out.posterior, widths.get("posterior", 32), True, lanes),
        *(
            Memory(name, values, widths.get(name) or widths[name.partition("_")[2]], True, lanes)
            for name, values in decoder.arranged(out, per_layer).items()
        ),
    ]


def _width(decoder: DecoderSpec, signal: Signal) -> int:
    """The word length that the user gave, or else what the signal's range needs."""
    given = decoder.settings["quantization"].get(signal.key) or 0
    return max(int(given), signal.reach.bit_length() + 1)


def write(
    folder: Path, decoder: DecoderSpec, memories: list[Memory], about: Mapping[str, Any]
) -> None:
    arrays = io.BytesIO()
    named: dict[str, Any] = {each.name: np.ascontiguousarray(each.values) for each in memories}
    np.savez_compressed(arrays, **named)
    manifest = {
        _MARK: FORMAT,
        **about,
        "structure": decoder.structure(),
        "arrays": {memory.name: memory.description() for memory in memories},
    }
    earlier = earlier_arrays(folder)
    entries = (f"  {json.dumps(key)}: {_json(value)}" for key, value in manifest.items())
    write_whole(folder / MANIFEST, ("{\n" + ",\n".join(entries) + "\n}\n").encode())
    # An interrupted export must not leave files of two decoders side by side.
    for name in (*(f"{array}.hex" for array in earlier), *(_OTHER_FILES if earlier else ())):
        (folder / name).unlink(missing_ok=True)
    for memory in memories:
        write_whole(folder / f"{memory.name}.hex", memory.text())
    write_whole(folder / "vectors.npz", arrays.getvalue())
    write_whole(folder / "vectors.vh", _parameters(memories).encode())
    write_whole(folder / "feclab_decoder.cpp", _export.c_source(decoder).encode())
    write_whole(folder / "feclab_decoder.svh", _export.dpi_imports(decoder).encode())


def _json(value: Any) -> str:
    """One line for each entry of a list or a mapping."""
    if isinstance(value, dict):
        lines, ends = [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in value.items()], "{}"
    elif isinstance(value, list):
        lines, ends = [json.dumps(item) for item in value], "[]"
    else:
        return json.dumps(value)
    return ends[0] + ",".join(f"\n    {line}" for line in lines) + "\n  " + ends[1]


def earlier_arrays(folder: Path) -> set[str]:
    """Those of the vectors that the folder holds. Another program's files are not written over."""
    path = folder / MANIFEST
    try:
        if not path.exists() and not any(folder.glob("*.hex")):
            return set()
        manifest = json.loads(path.read_bytes())
        if _MARK in manifest:
            return {name for name in manifest["arrays"] if name.isidentifier()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        pass
    raise FeclabError(
        f"{folder}: holds a {MANIFEST} or .hex files that are no feclab vectors; choose another"
        " folder with --out"
    )


def _parameters(memories: list[Memory]) -> str:
    sizes = {"CASES": len(memories[0].values), "LANES": memories[0].lanes}
    for memory in memories:
        name = memory.name.upper()
        sizes |= {f"{name}_BITS": memory.bits, f"{name}_WORDS": memory.words}
    lines = (f"localparam FECLAB_{name} = {size};\n" for name, size in sizes.items())
    return "// The bits of one value and the words of each .hex file.\n" + "".join(lines)

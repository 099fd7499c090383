"""What `feclab codes` says about an LDPC code."""

import numpy as np

from fec._ldpc import matrix
from fec._ldpc.code import Indices, LdpcCode
from fec._ldpc.elimination import parity_columns
from fec._ldpc.own import runs_of, spelled

_MOST_RUNS = 8


def _columns(code: LdpcCode, positions: Indices) -> str:
    runs = spelled(runs_of(np.sort(code.columns_of(positions))))
    shown = ", ".join(runs[:_MOST_RUNS] + ["..."] * (len(runs) > _MOST_RUNS))
    return f"{len(positions)} columns: {shown}" if runs else ""


def _spectrum(degrees: Indices) -> str:
    return ", ".join(f"{d} ({count})" for d, count in enumerate(np.bincount(degrees)) if count)


def facts(code: LdpcCode) -> dict[str, str]:
    """Those that do not apply are empty."""
    h, graph = code.parity_check(), code.graph
    of_rows, of_columns = matrix.degrees(h)
    rank = len(parity_columns(h)) if len(code.zeros) else code.length - len(code.information)
    unsent = np.setdiff1d(np.arange(code.length), np.append(code.sent, code.zeros))
    cyclic = f"quasi-cyclic, Z = {graph.z}, {len(graph.layers)} by {graph.columns} blocks"
    return {
        "matrix": f"{h.shape[0]} rows, {h.shape[1]} columns, {h.nnz} ones",
        "rank": f"{rank}" + f" ({h.shape[0] - rank} dependent rows)" * (rank < h.shape[0]),
        "column degrees": _spectrum(of_columns),
        "row degrees": _spectrum(of_rows),
        "4-cycles": str(matrix.four_cycles(h)),
        "structure": cyclic if graph.z > 1 else "no circulants",
        "information": _columns(code, code.information[: code.k]),
        "CRC": _columns(code, code.information[code.k :]),
        "punctured": _columns(code, unsent),
        "shortened": _columns(code, code.zeros),
    }

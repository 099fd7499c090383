"""What a code costs apart from decoding: its start with a cold cache, and its encoder.

Prints the table of docs/codes.md.
"""

import os
import sys
import tempfile
from pathlib import Path
from subprocess import run

import numpy as np
from scipy.sparse import csr_array

import fec
from fec._ldpc import encoder
from fec._ldpc.code import LdpcCode
from kernelkit import select_backend
from scripts.benchmarks.timing import stage_nanoseconds
from scripts.benchmarks.workloads import Workload

_DECODER = {"iterations": 25}
_WORDS = {"llr_bits": 6, "app_bits": 8, "message_bits": 6, "llr_step": 0.375}


def random_file(folder: Path, rows: int, columns: int, degree: int) -> str:
    edges, path = np.arange(columns * degree), folder / f"random-degree-{degree}.alist"
    ones = np.random.default_rng(0).permutation(edges % rows), edges // degree
    fec.code(parity_check=csr_array((np.ones(len(edges)), ones)) > 0).write_alist(path)
    return str(path)


def cold_start_seconds(workload: Workload, folder: Path) -> float:
    """Of `feclab run` for one frame, with its compiles and its plot."""
    own = Path(tempfile.mkdtemp(dir=folder))
    (own / "sweep.yaml").write_text(
        f"code: {workload.code}\ndecoder: {_DECODER}\nquantization: {_WORDS}\n"
        f"ebn0_db: {workload.ebn0_db}\nuntil: {{max_frames: 1}}\n"
    )
    words = ["-m", "feclab", "run", f"{own}/sweep.yaml", "--out", f"{own}/out", "--threads", "1"]
    environment, before = os.environ | {"FECLAB_CACHE": f"{own}/cache"}, os.times()
    run([sys.executable, *words], env=environment, capture_output=True, check=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def row(workload: Workload, folder: Path) -> str:
    code, start = workload.task.code, cold_start_seconds(workload, folder)
    assert isinstance(code, LdpcCode)
    stages = stage_nanoseconds(workload, select_backend("cpu"))
    spent, gap = stages["encode_ldpc"], encoder.prepare(code)[0]["kGap"]
    share = f"{spent / sum(stages.values()):.0%} at {workload.ebn0_db} dB"
    return f"| {code.name} | {gap} | {start:.1f} | {share} |"


def main() -> None:
    print("| Code | Gap | Cold start, s | The encoder's share of the link |")
    print("|---" * 4 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        codes: list[tuple[dict[str, object], float]] = [
            ({"standard": "dvb-s2", "n": 64800, "rate": "3/5"}, 2.0),
            ({"standard": "nr-ldpc", "k": 8448, "n": 25344}, 1.5),
            ({"standard": "cmmb", "rate": "1/2"}, 2.0),
            ({"standard": "dtmb", "rate": "0.6"}, 2.5),
            ({"file": random_file(folder, 10_000, 20_000, 3)}, 2.0),
            ({"file": random_file(folder, 10_000, 20_000, 6)}, 3.5),
        ]
        for code, ebn0_db in codes:
            print(row(Workload(code, _DECODER, _WORDS, ebn0_db), folder), flush=True)


if __name__ == "__main__":
    main()

"""Running a workload with an AFF3CT binary."""

import subprocess
import tempfile
from pathlib import Path

import fec
from scripts.benchmarks.timing import Measured
from scripts.benchmarks.workloads import Workload

# It sends the all-zero word, and so skips encoding.
_COMMON = (
    "-t 1 --ter-freq 0 --src-type AZCW --src-implem FAST --chn-implem FAST --mdm-implem FAST"
    " -e 100000000 --sim-crit-nostop --sim-no-colors"
)


def run(program: Path, workload: Workload, duration: float, seed: int) -> Measured:
    """Its own figure for the speed, which leaves out its start."""
    command = [str(program.resolve()), *f"{_COMMON} {workload.aff3ct}".split()]
    command += ["-R", str(workload.ebn0_db), "--sim-seed", str(seed)]
    command += ["--sim-stop-time", str(max(round(duration), 1))]
    with tempfile.TemporaryDirectory() as folder:
        if "LDPC" in command:
            fec.code(**workload.code).write_alist(Path(folder, "H.alist"))
            command += ["--dec-h-path", "H.alist"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    results = [line for line in done.stdout.splitlines() if "||" in line and line[0] != "#"]
    if not results:
        raise SystemExit(f"{program} gave no result:\n{done.stderr or done.stdout}")
    _, counts, speed = (part.split("|") for part in results[-1].split("||"))
    return Measured(float(speed[0]), frames=int(counts[0]), frame_errors=int(counts[2]))

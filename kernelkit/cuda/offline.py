"""Compiling a kernel for any GPU with NVRTC, which needs neither a device nor a driver."""

import re
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cached_property
from importlib import metadata
from pathlib import Path

from kernelkit.backend import BackendError
from kernelkit.cuda.backend import OPTIONS
from kernelkit.kernel import Kernel

# What CuPy adds to the options of a RawModule, besides the architecture.
CUPY_OPTIONS = ("--device-as-default-execution-space", "-ftz=true")


@dataclass(frozen=True)
class Binary:
    """A kernel's machine code, and what the assembler reports of it."""

    kernel: Kernel
    cubin: bytes
    log: str

    def _reported(self, unit: str) -> int:
        return sum(int(count) for count in re.findall(rf"(\d+) {unit}", self.log))

    @property
    def registers(self) -> int:
        """Of each thread."""
        return self._reported("registers")

    @property
    def spill_bytes(self) -> int:
        return self._reported("bytes spill (?:stores|loads)")

    @property
    def stack_bytes(self) -> int:
        """Local memory of each thread: spills, and arrays with an index that is no constant."""
        return self._reported("bytes stack frame")

    @property
    def shared_bytes(self) -> int:
        """Of each block, static and dynamic."""
        return self._reported("bytes smem") + self.kernel.placement.shared_bytes

    @property
    def threads(self) -> int:
        return self.kernel.layout.workers * self.kernel.layout.slices

    @cached_property
    def listing(self) -> str:
        """The disassembly. It needs the package nvidia-cuda-nvdisasm."""
        files = metadata.files("nvidia-cuda-nvdisasm") or []
        program = next(file.locate() for file in files if file.stem == "nvdisasm")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "kernel.cubin"
            path.write_bytes(self.cubin)
            command = [str(program), "--print-code", str(path)]
            return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def compile_offline(kernel: Kernel) -> Binary:
    """Compile a kernel of a CudaTarget with the options that it gets on a device."""
    import cupy  # noqa: F401  (it finds the NVRTC library)
    from cupy_backends.cuda.libs import nvrtc

    options = [*OPTIONS, f"-arch={kernel.layout.target.name}", *CUPY_OPTIONS, "--ptxas-options=-v"]
    program = nvrtc.createProgram(kernel.source, "kernel.cu", [], [])
    try:
        nvrtc.compileProgram(program, options)
        # getCUBIN drops the last byte, which is zero.
        return Binary(kernel, nvrtc.getCUBIN(program) + b"\0", nvrtc.getProgramLog(program))
    except nvrtc.NVRTCError as error:
        log = nvrtc.getProgramLog(program)[:4000]
        raise BackendError(f"NVRTC could not compile {kernel.name}:\n{log}") from error
    finally:
        nvrtc.destroyProgram(program)

"""Compiling kernel source to a shared library, through a cache on disk."""

import atexit
import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import util
from pathlib import Path

import platformdirs

from kernelkit.backend import BackendError
from kernelkit.targets import CpuTarget

_FLAGS = (
    *("-std=c++17", "-O3", "-g0", "-shared", "-nostdlib", "-fPIC", "-fvisibility=hidden"),
    *("-ffp-contract=off", "-fno-math-errno", "-fwrapv", "-fno-strict-aliasing"),
    *("-fno-exceptions", "-fno-rtti", "-fno-stack-protector", "-mno-stack-arg-probe"),
    *("-fomit-frame-pointer", "-fconstexpr-steps=100000000", "-Wno-psabi"),
    "-Wno-unused-command-line-argument",
)
_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_STALE_SECONDS = 24 * 3600
ADVICE = "FECLAB_CACHE can name another folder for the kernels"
_running: dict[subprocess.Popen[str], Path] = {}
_starting = threading.Lock()
_abandoned = threading.Event()


def command() -> tuple[str, ...]:
    """The compiler: the Clang that FECLAB_CXX names, or else the one in the ziglang package."""
    if chosen := os.environ.get("FECLAB_CXX"):
        if found := shutil.which(chosen):
            return (found,)
        raise BackendError(f"FECLAB_CXX names {chosen}, which is not a program on this machine")
    package = util.find_spec("ziglang")
    if package is None or package.origin is None:
        raise BackendError("the CPU compiler is missing: run `pip install ziglang`")
    return (str(Path(package.origin).with_name("zig.exe" if os.name == "nt" else "zig")), "c++")


def cache_folder() -> Path:
    """FECLAB_CACHE, or the user's cache folder; a temporary one if that cannot be written."""
    return _usable(os.environ.get("FECLAB_CACHE") or platformdirs.user_cache_dir("feclab"))


@cache
def _usable(wanted: str) -> Path:
    folder = Path(wanted) / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return folder
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="feclab-kernels-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return folder


def target_flags(target: CpuTarget) -> tuple[str, ...]:
    if not target.features:
        return ()
    features = (f"-m{feature}" for feature in target.features)
    # The tuning only keeps Clang from splitting 512-bit vectors.
    baseline = "x86-64" if len(command()) == 1 else "x86_64"
    return (f"-march={baseline}", *features, "-mprefer-vector-width=512")


def build(source: str, flags: Sequence[str]) -> Path:
    """The library for this source. A cached file counts only if its checksum holds."""
    compiler, flags = command(), (*_FLAGS, *flags)
    program = Path(compiler[0]).stat()
    identity = (source, flags, compiler[1:], program.st_size, _version(), platform.machine())
    library = cache_folder() / (hashlib.sha256(repr(identity).encode()).hexdigest()[:32] + _SUFFIX)
    checksum = library.with_suffix(".sha256")
    try:
        if checksum.read_bytes() == _digest(library):
            return library
    except OSError:
        pass
    try:
        library.parent.mkdir(parents=True, exist_ok=True)
        _remove_stale_builds(library.parent)
        with tempfile.TemporaryDirectory(dir=library.parent, prefix="build-") as folder:
            made = _compile(source, [*compiler, *flags], Path(folder))
            made.with_suffix(".sha256").write_bytes(_digest(made))
            made.replace(library)
            made.with_suffix(".sha256").replace(checksum)
    except OSError as error:
        problem = f"cannot build a kernel in {library.parent}: {error.strerror or error}"
        raise BackendError(f"{problem}; {ADVICE}") from error
    return library


@contextmanager
def abandoned() -> Iterator[None]:
    """End this process's compilers, and start none within the block. Builds raise BackendError."""
    with _starting:
        _abandoned.set()
        running = _running.copy()
    for process, folder in running.items():
        with suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            elif process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)  # Zig runs Clang as a child
        shutil.rmtree(folder, ignore_errors=True)
    try:
        yield
    finally:
        _abandoned.clear()


@cache
def _remove_stale_builds(folder: Path) -> None:
    """A process that is killed while it compiles leaves its build behind."""
    for build in folder.glob("build-*"):
        with suppress(OSError):
            if build.stat().st_mtime < time.time() - _STALE_SECONDS:
                shutil.rmtree(build)


def _version() -> str:
    """Tells one compiler from another without the delay of running it."""
    program = Path(command()[0]).resolve()
    releases = sorted(path.name for path in program.parent.parent.glob("ziglang-*.dist-info"))
    return " ".join(releases) or f"{program} {program.stat().st_mtime_ns}"


def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).hexdigest().encode()


def _compile(source: str, program: Sequence[str], folder: Path) -> Path:
    (folder / "kernel.cpp").write_text(source, encoding="utf-8")
    # Zig's own cache would keep a second copy of every kernel for good.
    scratch = {"ZIG_GLOBAL_CACHE_DIR": str(folder), "ZIG_LOCAL_CACHE_DIR": str(folder)}
    with _starting:
        if _abandoned.is_set():
            raise BackendError("compiling has been stopped")
        process = subprocess.Popen(
            [*program, "kernel.cpp", "-o", "kernel" + _SUFFIX],
            cwd=folder,
            env=os.environ | scratch,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            start_new_session=True,  # Ctrl-C is for the run, which then stops in good order
        )
        _running[process] = folder
    with process:
        try:
            errors = process.communicate()[1]
        finally:
            del _running[process]
    if process.returncode != 0:
        if re.search("No ?Space ?Left|Disk ?Quota", errors, re.IGNORECASE):
            raise OSError("the disk is full")
        raise BackendError(f"{program[0]} could not compile a kernel:\n{errors[:4000]}")
    return folder / ("kernel" + _SUFFIX)

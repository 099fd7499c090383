"""The stand-in for CuPy accepts no call that the installed CuPy would refuse."""

import inspect
import re
from operator import attrgetter
from pathlib import Path

import pytest

from kernelkit.cuda.offline import CUPY_OPTIONS
from tests.support import fake_cupy
from tests.support.backends import cuda_target

cupy = pytest.importorskip("cupy")
FAKE = fake_cupy.FakeCupy(cuda_target("sm_86"))


def parameters(function):
    """The names in order, with * before those that must be keywords."""
    try:
        text = str(inspect.signature(function))
    except ValueError:
        text = None
    if text is None or "*args" in text:
        # Cython writes the signature at the start of the docstring, and CuPy a better one after it.
        name = function.__name__
        text = re.findall(
            rf"^(?:\w+\.)?{name}(\(.*\))(?: -> .*)?$", function.__doc__, re.MULTILINE
        )[-1]
    text = re.sub(r"'[^']*'|\(\)| -> .*|\\", "", text)[1:-1]
    names = [re.split("[:=]", part)[0].split()[-1] for part in text.split(",") if part.strip()]
    return [name for name in names if name != "self"]


def require_same_calls(fake, real):
    ours, theirs = parameters(fake), parameters(real)
    positional = ours[: ours.index("*")] if "*" in ours else ours
    assert positional == theirs[: len(positional)]
    assert set(ours) - {"*"} <= set(theirs)


@pytest.mark.parametrize(
    "name",
    [
        *("RawModule", "asarray", "asnumpy", "empty", "zeros", "ndarray.get", "ndarray.set"),
        *("ndarray.copy", "cuda.Device", "cuda.Stream", "cuda.Stream.synchronize"),
        *("cuda.get_current_stream", "cuda.runtime.driverGetVersion"),
        *("cuda.runtime.getDeviceCount", "cuda.runtime.getDeviceProperties"),
    ],
)
def test_signatures(name):
    require_same_calls(attrgetter(name)(FAKE), attrgetter(name)(cupy))


def test_signatures_of_a_launch():
    require_same_calls(FAKE.RawModule().get_function, cupy.RawModule.get_function)
    require_same_calls(fake_cupy.RawKernel.__call__, cupy.RawKernel.__call__)
    assert inspect.isdatadescriptor(cupy.RawKernel.max_dynamic_shared_size_bytes)


def test_the_other_names_exist():
    assert all(callable(getattr(cupy, name)) for name in fake_cupy.NUMPY_FUNCTIONS)
    assert "bitorder" in {*parameters(cupy.packbits)} & {*parameters(cupy.unpackbits)}
    assert issubclass(cupy.cuda.memory.OutOfMemoryError, MemoryError)
    assert issubclass(cupy.cuda.runtime.CUDARuntimeError, RuntimeError)
    assert issubclass(cupy.cuda.driver.CUDADriverError, RuntimeError)
    assert cupy.cuda.Stream.null.ptr == 0
    assert cupy.ndarray.__module__ == FAKE.ndarray.__module__


def test_the_device_properties_are_spelt_as_in_cupy():
    from cupy_backends.cuda.api import runtime

    names = Path(runtime.__file__).with_name("runtime.pyx")
    text = (names if names.exists() else Path(runtime.__file__)).read_bytes()
    assert [
        key for key in FAKE.cuda.runtime.getDeviceProperties(0) if key.encode() not in text
    ] == []


def test_the_compile_check_has_the_options_that_cupy_adds():
    source = inspect.getsource(cupy.cuda.compiler)
    assert all(f"options += ('{option}',)" in source for option in CUPY_OPTIONS)

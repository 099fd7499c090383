"""The host code of the CUDA back end, on an emulated GPU."""

import sys
import threading

import numpy as np
import pytest

from channels import Snr
from feclab import _link
from kernelkit import BackendError, select_backend
from kernelkit.cuda.backend import unavailable
from kernelkit.kernel import Stage
from tests.fec.ldpc.cases import lowered, task_of
from tests.feclab.helpers import SMALL, command, counts_in, write
from tests.kernelkit.recipes import Snippet
from tests.support import backend, emulated_gpu, fake_cupy, run

SNR = Snr("ebn0", 1500)
SHORT = SMALL.replace("max_frames: 5000", "max_frames: 400")
COPY = Snippet("team.each(64, [&](int i) { args.y[0][i] = args.x[0][i] + 1.0f; });")


def sweep(folder, name):
    result = command("run", write(folder, SHORT), "--backend", name, "--out", folder / name)
    assert result.code == 0, result.err
    return result.out, counts_in(folder / name)


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr("feclab._output.plot.write_plot", lambda *arguments: None)


def test_auto_takes_the_gpu_says_so_and_counts_as_the_cpu_does(tmp_path, no_plots):
    with emulated_gpu() as cupy:
        out, counts = sweep(tmp_path, "auto")
    assert "Emulated GPU, sm_86" in out and cupy.launches
    assert counts == sweep(tmp_path, "cpu")[1]


@pytest.mark.gpu
def test_a_real_gpu_counts_as_the_cpu_does(tmp_path, no_plots):
    assert sweep(tmp_path, "cuda")[1] == sweep(tmp_path, "cpu")[1]


def test_a_batch_is_five_launches_a_tile_and_one_wait(monkeypatch):
    task, waits = task_of(lowered()), []
    with emulated_gpu(memory_bytes=2**22) as cupy:
        gpu = select_backend("cuda")
        _link.simulate(task, SNR, 0, 8, gpu)
        cupy.launches.clear()
        monkeypatch.setattr(
            fake_cupy.Stream, "synchronize", lambda _: waits.append(len(cupy.launches))
        )
        tally = _link.simulate(task, SNR, 0, 250, gpu)
    tiles = sum(launch.name == "decode_ldpc" for launch in cupy.launches)
    assert tiles > 1 and waits == [5 * tiles]
    assert tally == _link.simulate(task, SNR, 0, 250, backend("cpu"))


def test_the_next_batch_is_queued_while_one_is_awaited(tmp_path, monkeypatch, no_plots):
    waiting, overlapped = set(), threading.Event()

    def synchronize(stream):
        waiting.add(stream)
        if len(waiting) > 1:
            overlapped.set()
        overlapped.wait(timeout=0.2)
        waiting.remove(stream)

    monkeypatch.setattr(fake_cupy.Stream, "synchronize", synchronize)
    with emulated_gpu():
        result = command("run", write(tmp_path, SHORT), "--out", tmp_path)
    assert result.code == 0 and overlapped.is_set()


def test_kernels_follow_the_callers_stream():
    with emulated_gpu() as cupy, cupy.cuda.Stream() as stream:
        run(Stage(COPY, {"x": ..., "y": ...}), 3, select_backend("cuda"))
    assert {launch.stream for launch in cupy.launches} == {stream}


def test_a_kernel_that_disagrees_with_the_cpu_stops_the_run(tmp_path):
    with emulated_gpu(edit=lambda source: source.replace("0xd2511f53ull", "0xd2511f51ull")):
        result = command("run", write(tmp_path, SMALL), "--out", tmp_path)
    assert result.code == 1
    assert "draw_messages gives other message on Emulated GPU" in result.err


def test_only_the_first_use_is_checked():
    with emulated_gpu() as cupy:
        for _ in range(3):
            got = run(Stage(COPY, {"x": ..., "y": ...}), 9, select_backend("cuda"))
    assert (got["y"] == 1).all()
    assert [launch.blocks for launch in cupy.launches] == [5, 9, 9, 9]


def test_a_full_device_and_a_failed_compile_give_messages():
    with emulated_gpu(edit=lambda source: source + "\n#error no\n"):
        with pytest.raises(BackendError, match="Emulated GPU, sm_86 is out of memory"):
            select_backend("cuda").zeros((2**30,), np.float32)
        with pytest.raises(BackendError, match="could not compile snippet"):
            select_backend("cuda").load(COPY)


def test_each_reason_for_having_no_gpu(monkeypatch):
    def broken():
        raise fake_cupy.CUDARuntimeError("cudaErrorInsufficientDriver")

    with emulated_gpu() as cupy:
        assert unavailable() is None
        cupy.cuda.runtime.getDeviceCount = lambda: 0
        assert unavailable() == "there is no NVIDIA device"
        cupy.cuda.runtime.getDeviceCount = broken
        assert "cudaErrorInsufficientDriver" in unavailable()
        cupy.cuda.runtime.driverGetVersion = lambda: 0
        assert select_backend("auto").name == "cpu"
        with pytest.raises(BackendError, match="no NVIDIA driver"):
            select_backend("cuda")
    monkeypatch.setitem(sys.modules, "cupy", None)
    assert "CuPy is not installed" in unavailable()

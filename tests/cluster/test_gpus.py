"""Several GPUs, and too little memory on them, in the emulator."""

import pytest

import feclab
from channels import Snr
from feclab import _link
from feclab._runner import devices
from feclab._runner.devices import Devices
from kernelkit import BackendError, machine_report, select_backends
from tests.fec.ldpc.cases import lowered, task_of
from tests.feclab.helpers import SMALL, command, counts_in, write
from tests.support import backend, emulated_gpu, fake_cupy

SNR = Snr("ebn0", 1500)
SHORT = SMALL.replace("max_frames: 5000", "max_frames: 200")


def run(folder, out, *options):
    return command("run", write(folder, SHORT), "--out", folder / out, *options)


@pytest.mark.parametrize(("options", "used"), [((), {0, 1, 2}), (("--gpus", "2, 1"), {1, 2})])
def test_all_gpus_or_the_chosen_ones_count_as_the_cpu_does(tmp_path, options, used):
    with emulated_gpu(devices=3) as cupy:
        result = run(tmp_path, "gpus", *options)
    assert result.code == 0, result.err
    assert {launch.device for launch in cupy.launches} == used
    assert {index for index in range(3) if f"GPU {index}: Emulated" in result.out} == used
    run(tmp_path, "cpu", "--backend", "cpu")
    assert counts_in(tmp_path / "gpus") == counts_in(tmp_path / "cpu")


def test_python_chooses_gpus_and_the_doctor_lists_them(tmp_path):
    with emulated_gpu(devices=2) as cupy:
        feclab.run(write(tmp_path, SHORT), out=tmp_path, gpus=[1], overrides={"ebn0_db": 1})
        assert [text[:5] for name, text in machine_report() if name == "GPU"] == ["GPU 0", "GPU 1"]
    assert {launch.device for launch in cupy.launches} == {1}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--gpus", "0,2"), "there is no GPU 2; counting from 0, there are: GPU 0: Emulated"),
        (("--gpus", "all"), "gpus = all: should list the indices of GPUs"),
        (("--gpus", "-1"), "gpus = -1: should list"),
        (("--gpus", ""), "should list"),
        (("--gpus", "0", "--backend", "cpu"), "the back end is cpu"),
    ],
)
def test_a_wrong_choice_is_refused(tmp_path, options, message):
    with emulated_gpu(devices=2):
        result = run(tmp_path, "out", *options)
    assert (result.code, message in result.err) == (2, True), result.err
    assert not (tmp_path / "out").exists()


def test_a_chosen_gpu_never_falls_back_to_the_cpu(tmp_path):
    with emulated_gpu(devices=0):
        assert "there is no NVIDIA device" in run(tmp_path, "out", "--gpus", "0").err


def test_batches_shrink_while_memory_is_short(monkeypatch):
    task = task_of(lowered())
    expected = [_link.simulate(task, SNR, 5, 150, backend("cpu"))]
    with emulated_gpu(free_bytes=120_000) as cupy:
        gpu = Devices(select_backends("cuda"))
        assert gpu.simulate([task], SNR, 5, 150) == expected
        refusals = cupy.refusals
        assert gpu.simulate([task], SNR, 5, 150) == expected
        assert cupy.refusals == refusals > 0

        cupy.free_bytes, later = None, devices.time.monotonic() + devices.SHORTAGE_SECONDS
        monkeypatch.setattr(devices.time, "monotonic", lambda: later)
        cupy.launches.clear()
        assert gpu.simulate([task], SNR, 5, 150) == expected
        assert sum(launch.name == "decode_ldpc" for launch in cupy.launches) == 1


def test_no_room_for_one_frame_gives_a_message(tmp_path):
    with emulated_gpu(free_bytes=1000):
        result = run(tmp_path, "out")
    assert (result.code, "Emulated GPU, sm_86 is out of memory" in result.err) == (1, True)


def test_a_device_that_fails_is_named(monkeypatch):
    def lost(stream):
        raise fake_cupy.CUDARuntimeError("cudaErrorECCUncorrectable")

    monkeypatch.setattr(fake_cupy.Stream, "synchronize", lost)
    with emulated_gpu(devices=2), pytest.raises(BackendError, match=r"GPU 1: .* has failed: cuda"):
        Devices(select_backends("cuda", [1])).simulate([task_of(lowered())], SNR, 0, 4)

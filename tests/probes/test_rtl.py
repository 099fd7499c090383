"""The exported vectors against a Verilog decoder, and against the exported source."""

import ctypes
import json
import os
import shutil
import subprocess

import numpy as np
import pytest

from kernelkit.cpu import compiler
from tests.probes.exporting import EXAMPLE, FLOODING, arrays, export, manifest
from tests.probes.formats import TURBO

needs_iverilog = pytest.mark.skipif(not shutil.which("iverilog"), reason="needs Icarus Verilog")
needs_gcc = pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")
STRICT = ("-std=c++17", "-pedantic", "-Wall", "-Wextra", "-Werror")
TRAPPING = ("-fsanitize=undefined", "-fsanitize-undefined-trap-on-error")
PER_LAYER = ("--per", "layer", "--lanes", 24, "--frames", 0, "--failed", 1)


def simulate(folder, **parameters):
    options = [f"-Ptest_bench.{name}={value}" for name, value in parameters.items()]
    sources = sorted(EXAMPLE.glob("*.v"))
    subprocess.run(
        ["iverilog", "-g2005", *options, "-o", "bench", *sources], cwd=folder, check=True
    )
    return subprocess.run(["vvp", "-n", "bench"], cwd=folder, capture_output=True, text=True)


@needs_iverilog
def test_the_verilog_decoder_reproduces_the_vectors_and_a_wrong_one_does_not(tmp_path):
    export(tmp_path, *PER_LAYER)
    assert "PASS: 13 cases" in simulate(tmp_path).stdout
    for fault in ({"ROUND_NEAREST": 1}, {"Q_BITS": 7}, {"PASS_PARITY": 1}):
        wrong = simulate(tmp_path, **fault)
        assert wrong.returncode != 0
        assert "PASS" not in wrong.stdout


@needs_iverilog
def test_so_it_does_with_every_option_that_matches_an_rtl(tmp_path):
    words = "llr_bits: 5, app_bits: 6, message_bits: 4, q_bits: 6, scale_rounding: nearest"
    export(
        tmp_path,
        *PER_LAYER,
        *("--set", f"quantization={{{words}, store: applied, clamp: after-scale}}"),
        *("--set", "decoder={scale: 0.75, early_stop: pass-parity, iterations: 4}"),
    )
    switches = dict.fromkeys(["ROUND_NEAREST", "CLAMP_AFTER", "STORE_APPLIED", "PASS_PARITY"], 1)
    assert "PASS" in simulate(tmp_path, SCALE_SIXTEENTHS=12, Q_BITS=6, **switches).stdout


def pointer(array):
    return array.ctypes.data_as(ctypes.POINTER(ctypes.c_int))


def require_same_vectors(folder, library, count, signals):
    saved = arrays(folder)
    for case, llr in enumerate(saved["llr"]):
        wanted = np.concatenate([saved[name][case].ravel() for name in signals] or [[]])
        bits, posterior = (
            np.full(saved[n].shape[1], 99, np.int32) for n in ("out_bits", "out_posterior")
        )
        trace = np.full(len(wanted) + 1, 99, np.int32)
        for function, more in ((library.feclab_decode, ()), (library.feclab_trace, (trace,))):
            assert function(*map(pointer, (llr, bits, posterior, *more))) == saved[count][case, 0]
            assert np.array_equal(bits, saved["out_bits"][case])
            assert np.array_equal(posterior, saved["out_posterior"][case])
        assert np.array_equal(trace, [*wanted, 99])
    assert library.feclab_decode(*map(pointer, (llr + 2**16, bits, posterior))) == -1


def compiled(folder, *command):
    subprocess.run(
        [*command, "-shared", "-fPIC", "feclab_decoder.cpp", "-o", "decoder.so"],
        cwd=folder,
        check=True,
    )
    return ctypes.CDLL(str(folder / "decoder.so"))


@needs_gcc
def test_the_exported_source_gives_the_same_vectors(tmp_path):
    export(tmp_path)
    library = compiled(tmp_path, "g++", *STRICT, "-O1")
    signals = ("channel", "q", "message", "edge_posterior")
    require_same_vectors(tmp_path, library, "out_iterations", signals)


@needs_gcc
def test_so_it_does_under_clang_and_beside_another_decoder(tmp_path):
    layered, flooding = tmp_path / "layered", tmp_path / "flooding"
    export(layered, "--no-corners")
    export(flooding, "--set", "decoder.schedule=flooding", "--set", f"quantization={FLOODING}")
    scratch = {"ZIG_GLOBAL_CACHE_DIR": str(tmp_path), "ZIG_LOCAL_CACHE_DIR": str(tmp_path)}
    renamed = ["-Dfeclab_decode=other_decode", "-Dfeclab_trace=other_trace"]
    clang = [*compiler.command(), *STRICT, "-O0", "-fno-sanitize=undefined", "-fPIC", "-c"]
    command = [*clang, "feclab_decoder.cpp", "-o", tmp_path / "clang.o"]
    subprocess.run(command, cwd=flooding, env=os.environ | scratch, check=True)
    library = compiled(layered, "g++", "-std=c++17", *renamed, tmp_path / "clang.o")
    signals = ("channel", "q", "message", "posterior")
    require_same_vectors(flooding, library, "out_iterations", signals)


@needs_gcc
def test_so_does_that_of_a_turbo_decoder(tmp_path):
    sweep = tmp_path / "turbo.yaml"
    sections = zip(("code", "decoder", "quantization"), TURBO["shuffled"], strict=True)
    sweep.write_text(json.dumps({**dict(sections), "ebn0_db": 1}))
    export(tmp_path / "out", "--failed", 3, sweep=sweep)
    about = manifest(tmp_path / "out")
    assert all(case["bit_errors"] for case in about["cases"][:3])
    library = compiled(tmp_path / "out", "g++", *STRICT, *TRAPPING)
    signals = [name for name in about["arrays"] if name != "llr" and not name.startswith("out_")]
    require_same_vectors(tmp_path / "out", library, "out_half_iterations", signals)


@needs_gcc
@pytest.mark.parametrize(
    ("code", "decoder"),
    [
        (
            {"standard": "nr-ldpc", "k": 100, "n": 1100, "crc": 11},
            {"early_stop": "crc", "message_stop": 12},
        ),
        (
            {"standard": "cmmb", "rate": "3/4"},
            {"algorithm": "lambda-min", "double_diagonals": "differential", "iterations": 2},
        ),
    ],
    ids=["NR", "CMMB"],
)
def test_so_does_that_of_a_decoder_that_runs_from_tables(tmp_path, code, decoder):
    sweep = tmp_path / "tables.yaml"
    sections = {"code": code, "decoder": decoder, "quantization": {"llr_bits": 7}}
    sweep.write_text(json.dumps({**sections, "ebn0_db": 2}))
    export(tmp_path / "out", "--frames", 0, sweep=sweep)
    library = compiled(tmp_path / "out", "g++", *STRICT, *TRAPPING)
    signals = ("channel", "q", "message", "edge_posterior")
    require_same_vectors(tmp_path / "out", library, "out_iterations", signals)

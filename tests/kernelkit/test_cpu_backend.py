"""The CPU back end and its cache of compiled kernels."""

import numpy as np
import pytest

from kernelkit import BackendError, select_backend
from kernelkit.cpu import compiler
from kernelkit.kernel import Stage
from tests.kernelkit.recipes import Snippet
from tests.support import CPU_NAMES, backend, run

SOURCE = 'extern "C" int answer() { return 42; }'
HALVE = Snippet("team.each(64, [&](int i) { args.y[0][i] = args.x[0][i] * 0.5f; });")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FECLAB_CACHE", str(tmp_path / "a cache"))
    return tmp_path / "a cache"


def test_the_cache_is_keyed_by_source_and_flags(cache, monkeypatch):
    library = compiler.build(SOURCE, ())
    assert cache in library.parents
    assert len({library, compiler.build(SOURCE + "\n", ()), compiler.build(SOURCE, ("-O1",))}) == 3
    monkeypatch.delattr(compiler, "_compile")
    assert compiler.build(SOURCE, ()) == library


def test_a_cut_library_is_built_again(cache):
    library = compiler.build(SOURCE, ())
    size = library.stat().st_size
    library.write_bytes(library.read_bytes()[:100])
    assert compiler.build(SOURCE, ()).stat().st_size == size


def test_a_cache_that_cannot_be_made_is_no_obstacle(cache):
    cache.write_text("a file in the folder's place")
    assert compiler.build(SOURCE, ()).exists()


def test_a_failed_compile_shows_the_cause_and_leaves_nothing(cache):
    with pytest.raises(BackendError, match="no_such_type"):
        compiler.build("no_such_type x;", ())
    assert list(compiler.cache_folder().iterdir()) == []


def test_bad_choices_name_the_right_ones(monkeypatch):
    with pytest.raises(BackendError, match="auto, cpu and cuda"):
        select_backend("gpu")
    monkeypatch.setenv("FECLAB_VECTOR_UNIT", CPU_NAMES[-1])
    assert select_backend("cpu").target.name == CPU_NAMES[-1]
    monkeypatch.setenv("FECLAB_VECTOR_UNIT", "mmx")
    with pytest.raises(BackendError, match=f"mmx, but this CPU has {CPU_NAMES[0]}"):
        select_backend("cpu")
    monkeypatch.setenv("FECLAB_CXX", "no-such-clang")
    with pytest.raises(BackendError, match="FECLAB_CXX names no-such-clang"):
        compiler.command()


@pytest.mark.parametrize(
    "x",
    [
        np.zeros((3, 64), np.float64),
        np.zeros((2, 64), np.float32),
        np.zeros((3, 63), np.float32),
        np.zeros((3, 128), np.float32)[:, ::2],
    ],
)
def test_an_array_that_does_not_fit_never_reaches_the_kernel(x):
    with pytest.raises(TypeError, match=r"x should be contiguous float32 of shape \(3, 64\)"):
        backend("cpu").run([Stage(HALVE, {"x": x, "y": np.zeros((3, 64), np.float32)})], 3)


def test_subnormal_numbers_are_flushed_in_kernels_only():
    x = np.full((1, 64), np.finfo(np.float32).tiny)
    assert not run(Stage(HALVE, {"x": x, "y": ...}), 1, backend("cpu"))["y"].any()
    assert (x / 2).all()

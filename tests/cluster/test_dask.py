"""Runs on a real scheduler and real worker processes, on loopback."""

import itertools
import json
import socket
import sys
import time
from contextlib import closing

import pytest

import feclab
from feclab import _store
from feclab._cluster import connection, remote
from feclab._output.progress import Progress
from feclab._runner import Stopped
from scripts.loopback import Loopback, wait_for
from tests.feclab.helpers import CODE, SMALL, command, counts_in, write

distributed = pytest.importorskip("distributed")
SEEDS = itertools.count(100)
ENDLESS = {"ebn0_db": 2.5, "until.frame_errors": 10**9, "until.max_frames": 10**12}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler cannot import feclab."""
    folder = tmp_path_factory.mktemp("dask")
    (folder / "feclab.py").write_text("raise ImportError")
    with closing(Loopback(folder)) as cluster:
        cluster.scheduler(PYTHONPATH=str(folder))
        cluster.worker(), cluster.worker(threads=2)
        yield cluster


@pytest.fixture(scope="module")
def client(cluster):
    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=180)
        yield client


def stored(folder):
    return {key: (n.tally, n.ended_at_error) for key, n in _store.latest(folder)[1].items()}


def local(path, **overrides):
    return stored(feclab.run(path, out=path.parent / "local", overrides=overrides).directory)


def after_each_step(monkeypatch, script):
    """`script` is a generator that is sent the frames counted so far."""
    next(script)
    deadline = time.monotonic() + 300

    def show(self, scheduler):
        assert time.monotonic() < deadline
        script.send(sum(count.tally.frames for count in scheduler.counts.values()))

    monkeypatch.setattr(Progress, "show", show)


def test_a_run_counts_as_the_local_one_and_sends_each_task_once(tmp_path, client, monkeypatch):
    calls = []
    monkeypatch.setattr(
        remote, "call", lambda *words, call=remote.call: calls.append(call(*words)) or calls[-1]
    )
    path = write(tmp_path, SMALL + "vary: {decoder.iterations: [5, 10]}")
    result = command("run", path, "--out", tmp_path, "--scheduler", client.scheduler.address)
    assert (result.code, result.err) == (0, "")
    assert f"Back end: dask ({client.scheduler.address}), 3 threads" in result.out
    assert stored(tmp_path) == local(path)
    assert counts_in(tmp_path) == counts_in(tmp_path / "local")
    batches = [call for call in calls if b"simulate" in call]
    assert len(batches) > 10 and max(map(len, batches)) < 400
    assert 2 <= sum(b"prepare" in call for call in calls) <= 2 * 2


def test_a_search_finds_what_the_local_one_finds(tmp_path, client):
    words = "quantization: {llr_bits: 7, message_bits: 5}\n"
    path = write(
        tmp_path, f"{CODE}{words}vary: {{quantization.llr_step: [0.625, 0.75]}}\nebn0_db: 2"
    )
    search = ["search", path, "--fer", 0.05, "--max-loss-db", 0.5, "--json", "--out"]
    there = command(*search, tmp_path / "there", "--scheduler", client.scheduler.address)
    here = command(*search, tmp_path / "here")
    assert there.code == 0, there.err
    assert json.loads(there.out) == json.loads(here.out) != []
    assert stored(tmp_path / "there") == stored(tmp_path / "here")


def test_a_client_stays_open_and_leaves_no_tasks(tmp_path, client):
    path = write(tmp_path, SMALL)
    feclab.run(path, out=tmp_path, scheduler=client)
    assert stored(tmp_path) == local(path)
    wait_for(lambda: not client.who_has() and not any(client.processing().values()))


def test_a_worker_that_forgets_a_task_is_sent_it_again(tmp_path, client, monkeypatch):
    def script():
        while not (yield):
            pass
        client.run(lambda: sys.modules["feclab._cluster.remote"]._tasks.clear())
        while True:
            yield

    path = write(tmp_path, SMALL)
    expected = local(path)
    after_each_step(monkeypatch, script())
    feclab.run(path, out=tmp_path, scheduler=client)
    assert stored(tmp_path) == expected


@pytest.mark.parametrize(
    ("module", "name", "other", "reason"),
    [
        ("fec._ldpc.decoder", "REVISION", 99, "its kernels have another revision"),
        ("channels.awgn", "REVISION", 99, "its kernels have another revision"),
        ("feclab", "__version__", "0.0", "it has feclab 0.0"),
    ],
)
def test_a_worker_refuses_another_revision(
    tmp_path, client, monkeypatch, module, name, other, reason
):
    def swap(value):
        from importlib import import_module

        before = getattr(import_module(module), name)
        setattr(import_module(module), name, value)
        return before

    def script():
        frames = yield
        while not caught:
            frames = yield
        while (yield) < frames + 5000:
            pass
        raise Stopped

    path, endless = write(tmp_path, SMALL), ENDLESS | {"seed": next(SEEDS)}
    one, two = client.nthreads()
    usual = client.run(swap, other, workers=[one])[one]
    try:
        warning = f"the worker at {one} cannot be used: {reason}"
        with monkeypatch.context() as patch, pytest.warns(UserWarning, match=warning) as caught:
            after_each_step(patch, script())
            feclab.run(path, out=tmp_path, scheduler=client, overrides=endless)
        ((tally, _),) = stored(tmp_path).values()
        assert stored(tmp_path) == local(path, **endless | {"until.max_frames": tally.frames})
        client.run(swap, other, workers=[two])
        result = command("run", path, "--out", tmp_path, "--scheduler", client.scheduler.address)
        assert (result.code, reason in result.err.split("error: ")[1]) == (1, True)
    finally:
        client.run(swap, usual)


def test_workers_come_and_go_and_then_the_scheduler_goes(tmp_path, monkeypatch):
    """None at first, then two. One is killed, then the other, and a third compiles for itself."""

    def script():
        frames = yield
        while not any("has no workers" in str(warning.message) for warning in caught):
            yield
        assert frames == 0
        first, second = cluster.worker(), cluster.worker()
        with distributed.Client(cluster.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=180)
        for victim in (first, second):
            while (now := (yield)) < frames + 20_000:
                pass
            frames = now
            victim.kill()
        while sum("has no workers" in str(warning.message) for warning in caught) < 2:
            frames = yield
        cluster.worker(FECLAB_CACHE=str(tmp_path / "cache"))
        while (yield) < frames + 20_000:
            pass
        scheduler.kill()
        while True:
            yield

    path = write(tmp_path, SMALL)
    with closing(Loopback(tmp_path)) as cluster, pytest.warns(UserWarning) as caught:
        scheduler = cluster.scheduler()
        after_each_step(monkeypatch, script())
        with pytest.raises(feclab.FeclabError, match=r"is gone\. The counts so far are saved"):
            feclab.run(path, out=tmp_path, scheduler=cluster.address, overrides=ENDLESS)
    ((tally, _),) = stored(tmp_path).values()
    assert tally.frames >= 60_000 and list((tmp_path / "cache").rglob("*.sha256"))
    assert stored(tmp_path) == local(path, **ENDLESS | {"until.max_frames": tally.frames})


def test_an_unreachable_scheduler_gives_a_message(tmp_path, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.3)
    run = ["run", write(tmp_path, SMALL), "--out", tmp_path / "out", "--scheduler"]
    result = command(*run, address)
    assert (result.code, f"no Dask scheduler answers at {address}" in result.err) == (1, True)
    result = command(*run, address.replace("tcp", "tls"))
    assert (result.code, "check Dask's TLS settings" in result.err) == (2, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([""], "should be a host and a port"),
        (["127.0.0.1"], "should be a host and a port"),
        (["127.0.0.1:99999"], "should be a host and a port"),
        (["pigeon://127.0.0.1:0"], "should be a host and a port"),
        (["127.0.0.1:0", "--threads", "2"], "start each worker with --nthreads"),
    ],
)
def test_bad_options_are_refused(tmp_path, options, message):
    result = command("run", write(tmp_path, SMALL), "--out", tmp_path, "--scheduler", *options)
    assert (result.code, message in result.err) == (2, True), result.err


def test_a_missing_dask_and_a_wrong_client_give_messages(tmp_path, monkeypatch):
    path = write(tmp_path, SMALL)
    with pytest.raises(feclab.FeclabError, match="8786: should be an address or a Dask Client"):
        feclab.run(path, out=tmp_path, scheduler=8786)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(feclab.FeclabError, match="install feclab with the extra cluster"):
        feclab.run(path, out=tmp_path, scheduler="127.0.0.1:0")

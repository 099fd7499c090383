"""The sharing out of batches, and the packing of tasks, without Dask."""

import pickle
import random
from concurrent.futures import Future
from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from channels import Snr
from feclab._cluster import remote
from feclab._cluster.backlog import Backlog, Member, Piece
from tests.feclab.helpers import curves, tally_of
from tests.feclab.test_runner import ShuffledWorkers, sweep_of, wrong_bits

SNR = Snr("ebn0", 1000)


def join(backlog, name):
    backlog.members.add(member := Member(name, slots=1))
    return member


def finish(backlog, member, work, speed):
    if isinstance(work, Piece):
        tally = tally_of(wrong_bits(SNR.millidb, work.first, work.count), work.first)
        backlog.simulated(member, work, [tally] * len(work.batch.keys), work.count / speed, 1.0)
    else:
        backlog.compiled(member, work.key, 8)


def queue(backlog, keys, first, count):
    backlog.add(keys, SNR, first, count, outcome := Future())
    return outcome


@given(st.integers(0, 10**6))
def test_batches_come_back_whole_however_workers_come_and_go(seed):
    draws, backlog, busy = random.Random(seed), Backlog(), []
    for key in "ab":
        backlog.request(SimpleNamespace(key=key), Future())
    sizes = [draws.randrange(1, 900) for _ in range(5)]
    outcomes = [
        queue(backlog, draws.choice(["a", "b", "ab"]), 1000 * i, n) for i, n in enumerate(sizes)
    ]
    speeds = {}
    for step in range(2000):
        if not speeds or (step < 60 and draws.random() < 0.2):
            speeds[join(backlog, str(step))] = draws.choice([100, 5000])
        member = draws.choice(list(speeds))
        if step < 60 and draws.random() < 0.15:
            for holder, work in busy:
                if holder is member and isinstance(work, Piece):
                    backlog.put_back(work)
            busy = [pair for pair in busy if pair[0] is not member]
            backlog.remove(member)
            del speeds[member]
        elif work := backlog.take(member, 0.5):
            assert not isinstance(work, Piece) or set(work.batch.keys) <= member.granules.keys()
            busy.append((member, work))
        if busy and draws.random() < 0.6:
            member, work = busy.pop(draws.randrange(len(busy)))
            finish(backlog, member, work, speeds[member])
        if all(outcome.done() for outcome in outcomes):
            break
    for i, (outcome, size) in enumerate(zip(outcomes, sizes, strict=True)):
        expected = tally_of(wrong_bits(SNR.millidb, 1000 * i, size), 1000 * i)
        assert outcome.result(0).tallies[-1] == expected


def test_a_fast_and_a_slow_worker_each_get_their_own_size():
    backlog = Backlog()
    backlog.request(SimpleNamespace(key="a"), Future())
    cpu, gpu = join(backlog, "cpu"), join(backlog, "gpu")
    for member, speed in ((cpu, 80), (gpu, 8000)):
        outcome = queue(backlog, "a", 0, 8)
        while not outcome.done():
            finish(backlog, member, backlog.take(member, 1), speed)
    queue(backlog, "a", 0, 5).cancel()
    outcome = queue(backlog, "a", 0, 8000)
    slow, fast = backlog.take(cpu, 1), backlog.take(gpu, 1)
    assert (slow.count, fast.count, backlog.take(cpu, 1)) == (80, 7920, None)
    finish(backlog, gpu, fast, 8000)
    finish(backlog, cpu, slow, 80)
    assert outcome.result(0).elapsed == pytest.approx(1)


def test_a_large_cluster_gets_long_batches_and_few_short_ones(tmp_path):
    workers = ShuffledWorkers(slots=100, granule=1)
    workers.batch_seconds = 0.5
    assert workers.run(sweep_of(tmp_path, 9, "max_frames: 5e6")).done
    assert max(workers.sizes) / workers.speed == pytest.approx(0.5, rel=0.01)
    assert sum(size < 100 for size in workers.sizes) < 100
    assert max(workers.depths) > workers.slots


@pytest.mark.parametrize(
    "sections",
    [
        "code: {standard: nr-ldpc, k: 100, n: 300}\nchannel: {model: rayleigh, modulation: qpsk}",
        "code: {standard: lte-turbo, k: 40}\nquantization: {llr_bits: 6}",
        "code: {standard: wifi-cc, k: 96}",
        "code: {standard: uncoded, k: 8}",
        "code: {standard: wimax-ldpc, n: 1152, rate: 1/2}\nhardware: {architecture: decasip-v2}",
        "code: {standard: dvb-rcs, k: 1504}\nhardware: {architecture: udec}",
    ],
)
def test_every_kind_of_task_travels_without_its_digests(tmp_path, sections):
    task = curves(tmp_path, sections + "\nebn0_db: 1")[0].task
    for each in (task, replace(task, stream=2)):
        key, parcel = each.key, remote.packed(each)
        assert key.encode() not in parcel and each.decoder.digest.encode() not in parcel
        assert pickle.loads(parcel).key == key

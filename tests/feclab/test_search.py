"""The search: its strategy on decoders with known losses, its formats, and whole runs."""

import csv
import json
import math
from dataclasses import replace

import pytest

from feclab import FeclabError, _link
from feclab._search.space import load_space
from feclab._search.strategy import Search
from feclab._sweep import load_sweep
from feclab._target import Target
from tests.feclab.helpers import CODE, FIXED, command, write
from tests.feclab.synthetic import WRONG_BITS, follow, waterfall

GRID = f"""{CODE}vary:
  quantization.llr_bits: [3, 4, 5]
  quantization.app_bits: [4, 5, 6, 7]
  quantization.message_bits: [3, 4, 5, 6]
  quantization.llr_step: [0.25, 0.5, 0.75, 1]
"""


def space_of(folder, text, baseline=None, cost=None):
    return load_space(write(folder, text), (), baseline, cost)


def made_up_loss(curve):
    """In dB, and a floor. Words too short for a fine step cost most."""
    words = curve.task.decoder.settings["quantization"]
    if words == "float":
        return 0, 0
    message, step = words["message_bits"], words["llr_step"]
    loss_db = 0.6 * 0.3 ** (message - 3) + 0.1 * math.log2(step * 1.4 ** (message - 3)) ** 2
    loss_db += 0.2 * 0.3 ** (words["llr_bits"] - 3)
    return loss_db, 0.05 * (words["app_bits"] <= message)


def fer_of(curve, db):
    return waterfall(db, *made_up_loss(curve))


@pytest.fixture(scope="module")
def space(tmp_path_factory):
    return space_of(tmp_path_factory.mktemp("space"), GRID)


def searched(space, limit, seed=1, log=None, rates=fer_of, **target):
    def seeded(curve):
        return replace(curve, task=replace(curve.task, seed=seed))

    formats = [seeded(curve) for curve in space.formats]
    space = replace(space, baseline=seeded(space.baseline), formats=formats)
    search = Search(space, Target.read({"precision_db": 0.02} | (target or {"fer": 0.01})), limit)
    follow(search.plan(), rates, log)
    return search.findings()


@pytest.mark.parametrize("target", [{"fer": 0.01}, {"ber": 0.01 * WRONG_BITS / 288}], ids=str)
@pytest.mark.parametrize("limit", [0.13, 0.3])
@pytest.mark.parametrize("seed", range(3))
def test_the_winner_is_the_cheapest_format_within_the_loss(space, limit, seed, target):
    truth = {curve.name: made_up_loss(curve) for curve in space.formats}
    within = [name for name, (loss_db, floor) in truth.items() if loss_db <= limit and not floor]
    found = searched(space, limit, seed, **target)
    assert found.winner.curve in within
    assert found.winner.cost == min(space.costs[name] for name in within)
    assert found.winner.confirmed
    assert found.winner.loss_high - found.winner.loss_db <= 0.02
    assert abs(found.winner.loss_db - truth[found.winner.curve][0]) < 0.035
    # To find every format's crossing to 0.02 dB would take at least 21,600 frames for each.
    assert found.frames < len(truth) * 21_600 / 5
    for cheaper, dearer in zip(found.front, found.front[1:], strict=False):
        assert (cheaper.cost < dearer.cost, cheaper.loss_db > dearer.loss_db) == (True, True)
    assert found.front[0].loss_db > 0.5 > 0.1 > found.front[-1].loss_db


def test_each_confirmation_has_a_stream_of_its_own_and_has_the_last_word(space):
    first = searched(space, 0.13).winner

    def lucky(curve, db):
        unlucky = curve.task.stream and space.costs.get(curve.name) == first.cost
        return fer_of(curve, db - 0.2 * bool(unlucky))

    log = []
    found = searched(space, 0.13, log=log, rates=lucky)
    assert found.winner.cost > first.cost
    streams = {}
    for curve in log:
        streams.setdefault(curve.task.stream, set()).add(curve.name)
    del streams[0]
    assert len(streams) >= 2
    assert all(len(names) == 2 and "float" in names for names in streams.values())


def test_a_format_whose_errors_rise_again_cannot_win(space):
    first = searched(space, 0.13).winner

    def rising(curve, db):
        return fer_of(curve, db) + 0.05 * (db > 4 and space.costs.get(curve.name) == first.cost)

    assert searched(space, 0.13, rates=rising).winner.cost > first.cost


def test_where_no_format_will_do_there_is_a_front_but_no_winner(space):
    found = searched(space, 0.0)
    assert (found.winner, len(found.front) > 2) == (None, True)


def test_dear_formats_are_left_alone_once_one_loses_nothing(space):
    found = searched(space, 0.1, rates=lambda curve, db: waterfall(db))
    assert found.winner.cost == min(space.costs.values())
    assert {one.outcome for one in found.formats if one.cost > found.winner.cost} == {"not tried"}


def test_a_baseline_that_never_gets_there_is_an_error(space):
    with pytest.raises(FeclabError, match="the baseline, float, does not reach FER 1e-2: floors"):
        searched(space, 0.1, rates=lambda curve, db: waterfall(db, floor=0.05))


def test_impossible_pairs_are_passed_over_but_a_typo_is_not(tmp_path, space):
    assert len(space.formats) == (3 * 4 - 1) * 4 * 4
    with pytest.raises(FeclabError, match="message_bits = 66"):
        space_of(tmp_path, GRID.replace("[3, 4, 5, 6]", "[3, 66]"))


def settings_of(space, section, key):
    return {curve.task.decoder.settings[section].get(key) for curve in space.formats}


def test_without_varied_words_the_search_brings_its_own_and_keeps_the_other_keys(tmp_path):
    text = (
        CODE + "decoder: {scale: 0.8, iterations: 7}\nquantization: {llr_bits: 6, store: applied}"
    )
    found = space_of(tmp_path, text)
    assert len(found.formats) > 100
    assert found.baseline.task.decoder.settings["quantization"] == "float"
    assert found.baseline.task.decoder.settings["decoder"]["scale"] == 0.8
    assert settings_of(found, "decoder", "scale") == {0.75, 0.8, 0.875}
    assert settings_of(found, "decoder", "iterations") == {7}
    assert settings_of(found, "quantization", "store") == {"applied"}
    assert settings_of(found, "quantization", "message_bits") == {3, 4, 5, 6, 7}


def test_an_offset_is_searched_in_whole_steps_of_the_sweeps_kind(tmp_path):
    text = CODE + "decoder: {algorithm: offset-min-sum, offset: 0.15}\n"
    found = space_of(tmp_path, text + "quantization: {llr_bits: 6, sample_step: 0.15}")
    assert settings_of(found, "quantization", "llr_step") == {None}
    for curve in found.formats[1:]:
        keys = curve.task.decoder.settings
        assert (keys["decoder"]["offset"] / keys["quantization"]["sample_step"]) in (1, 2, 3, 4, 5)


def test_the_baseline_may_be_another_algorithm(tmp_path):
    entries = f"[{{label: ideal, decoder.algorithm: sum-product}}, {{quantization: {FIXED}}}]"
    found = space_of(tmp_path, f"{CODE}curves: {entries}")
    assert (found.baseline.name, len(found.formats) > 100) == ("ideal", True)
    assert settings_of(found, "decoder", "algorithm") == {"normalized-min-sum"}


def test_turbo_codes_have_formats_of_their_own(tmp_path):
    found = space_of(tmp_path, "code: {standard: lte-turbo, k: 40}")
    assert len(found.formats) > 100
    assert len(settings_of(found, "quantization", "extrinsic_bits")) > 3
    assert len(found.classes()) > 10


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CODE, ["--max-loss-db", "0.1"], "give the error rate"),
        (CODE, ["--fer", "0.1", "--max-loss-db", "-1"], "--max-loss-db -1: should be between"),
        (CODE, ["--fer", "0.1", "--max-loss-db", "0,1"], "with a decimal point"),
        (CODE, ["--precision-db", "0"], "--precision-db 0: should be between"),
        (CODE, ["--cost", "area"], "has no area_mm2"),
        (CODE, ["--baseline", "x"], "no curve has this name"),
        (CODE + "vary: {code.n: [576, 672]}", [], "takes one code and one channel"),
        ("code: {standard: uncoded, k: 8}", [], "has no fixed-point format"),
    ],
)
def test_bad_input_exits_with_2_before_any_folder_is_made(tmp_path, text, options, message):
    usual = [] if "--max-loss-db" in options else ["--fer", "0.1", "--max-loss-db", "0.1"]
    result = command("search", write(tmp_path, text), "--out", tmp_path / "out", *options, *usual)
    assert (result.code, message in result.err) == (2, True), result.err
    assert not (tmp_path / "out").exists()


def test_a_search_on_the_kernels_writes_its_winner_and_resumes(tmp_path, monkeypatch):
    text = f"{CODE}quantization: {FIXED}\nvary: {{quantization.llr_step: [0.125, 0.5, 1, 2]}}"
    goal = ["--fer", "0.02", "--max-loss-db", "0.15", "--out", tmp_path / "out"]
    monkeypatch.setattr("feclab._output.plot.write_plot", lambda *arguments: None)

    def search(*options):
        result = command("search", write(tmp_path, text), *goal, "--json", *options)
        assert result.code == 0, result.err
        return json.loads(result.out)

    def failing(tasks, *arguments, simulate=_link.simulate_many):
        if tasks[0].stream:
            raise KeyboardInterrupt
        return simulate(tasks, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(_link, "simulate_many", failing)
        assert command("search", write(tmp_path, text), *goal).code == 130
    (winner,) = search("--threads", 3)
    assert search("--threads", 1, "--out", tmp_path / "fresh") == [winner]
    assert (winner["outcome"], winner["quantization.llr_step"]) == ("winner", 0.5)
    assert winner["memory_bits"] == 576 * 7 + 76 * 24 * 5
    with (tmp_path / "out" / "search.csv").open() as file:
        assert [row["outcome"] for row in csv.DictReader(file)].count("beaten") == 3
    base, best = load_sweep(tmp_path / "out" / "best.yaml").curves
    assert best.task == load_sweep(tmp_path / "sweep.yaml", ["ebn0_db=1"]).curves[1].task
    assert (base.name, best.target.level) == ("float", 0.02)

    assert command("report", tmp_path / "out").code == 0
    page = (tmp_path / "out" / "report.html").read_text()
    assert "The cheapest format within 0.15 dB of float at FER 2e-2 is llr_step=0.5." in page
    assert "feclab search sweep.yaml --fer 0.02 --max-loss-db 0.15" in page
    assert search("--set", "vary.quantization.llr_step=[1]")[0]["outcome"] == "front"
    assert not (tmp_path / "out" / "best.yaml").exists()


@pytest.mark.parametrize(("cost", "order"), [(None, 1), ("efficiency", -1)])
def test_with_hardware_the_cost_is_its_area_or_its_efficiency(tmp_path, cost, order):
    found = space_of(tmp_path, CODE + "hardware: {architecture: ldecasip}", cost=cost)
    column = "architecture_efficiency" if cost else "area_mm2"
    figures = [formats[0].plan.cost().columns()[column] for formats in found.classes()]
    assert figures == sorted(set(figures))[::order]
    assert len(figures) > 10
    assert settings_of(found, "quantization", "llr_step") == {None}

"""The report, as text and in a browser."""

import html
import json
import re
import shutil
import subprocess

import pytest

from feclab._sweep import load_sweep
from tests.feclab.helpers import CODE, FIXED, command, write
from tests.feclab.test_output import saved

HARDWARE = ["--set", "hardware={architecture: ldecasip}", "--set", "quantization=null"]
HOSTILE = "<b>=1+1</pre><script>console.error(1)</script> & {{ 7 * 7 }}"
SWEEP = f"""{CODE}ebn0_db: [1.5, 2, 2.5, 3, 3.5]
until: {{frame_errors: 200, max_frames: 20000}}
quantization: {FIXED}
curves:
  - {{label: "{HOSTILE}", quantization: float}}
  - {{label: fine, quantization.llr_step: 0.25, probes: true}}
  - {{label: 'sound: "#1", 7/5'}}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    assert command("run", write(folder, SWEEP), "--out", folder).code == 0
    assert command("report", folder).out == f"Wrote {folder / 'report.html'}\n"
    return folder


def section(folder, title):
    page = (folder / "report.html").read_text(encoding="utf-8")
    return re.search(rf"<h2[^>]*>{title}.*?</section>", page, re.DOTALL)[0]


def test_it_shows_the_floor_of_a_fine_step_and_names_the_signal(folder):
    floors = section(folder, "Error floors")
    assert re.findall("<h3>(.*)</h3>", floors) == ["fine"]
    assert "The message signal saturates: with message_bits 6" in floors
    assert "fine: floors above the target" in section(folder, "Loss at FER 1e-3")
    probes = section(folder, "Probes")
    assert (probes.count("<img"), "message (±13)" in probes) == (2, True)


def test_a_lone_curve_has_its_floor_too(folder, tmp_path):
    alone = ["--set", "curves=[quantization.llr_step: 0.25]", "--set", "ebn0_db=[2.5, 3, 3.5]"]
    assert command("run", folder / "sweep.yaml", "--out", tmp_path, *alone).code == 0
    assert command("report", tmp_path).code == 0
    assert "The message signal saturates" in section(tmp_path, "Error floors")


def test_its_settings_repeat_the_run(folder, tmp_path):
    text = html.unescape(re.search("<pre[^>]*>(.*)</pre>", section(folder, "Settings"), re.S)[1])
    assert load_sweep(write(tmp_path, text)).curves == load_sweep(folder / "sweep.yaml").curves


def test_it_refers_to_nothing_outside_and_labels_stay_text(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(link.startswith(("data:", "#")) for link in re.findall('(?:src|href)="(.*?)"', page))
    assert not re.search("<b>|<script|@import|url\\(", page)
    assert f"<td>{html.escape(HOSTILE)}</td>" in page


def test_a_browser_without_a_network_opens_it_with_a_silent_console(folder, tmp_path):
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium")
    page = (folder / "report.html").read_text(encoding="utf-8")

    def console(text):
        (tmp_path / "page.html").write_text(text, encoding="utf-8")
        options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        options += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'user'}"]
        options += ["--enable-logging=stderr", "--dump-dom", (tmp_path / "page.html").as_uri()]
        done = subprocess.run([browser, *options], capture_output=True, text=True, timeout=120)
        assert "Error floors" in done.stdout
        return [line for line in done.stderr.splitlines() if ":CONSOLE" in line]

    assert console(page) == []
    assert console(page.replace("<main>", '<main><img src="absent.png">'))


def test_options_choose_the_target_the_baseline_and_the_file(tmp_path):
    run = saved(tmp_path, "a", "vary.decoder.iterations=[5, 10]")
    options = ["--ber", "1e-4", "--baseline", "iterations=10"]
    assert command("report", run, *options, "--out", tmp_path / "report.html").code == 0
    assert "no errors at 2.00 dB" in section(tmp_path, "Loss at BER 1e-4")
    assert "should end in .html" in command("report", run, "--out", run / "store.sqlite").err


def test_it_has_the_hardware_table(tmp_path):
    run = saved(tmp_path, "a", *HARDWARE[1::2])
    assert command("report", run).code == 0
    (row,) = json.loads(command("hw", tmp_path / "sweep.yaml", "--json", *HARDWARE).out)
    table = section(run, "Hardware")
    assert f">{row['throughput_mbps']:,.1f}</td>" in table
    assert f">{row['area_mm2']:.3f}</td>" in table


def test_a_users_interleaver_is_folded_away_and_outlives_its_file(tmp_path):
    (tmp_path / "order.txt").write_text("\n".join(str(7 * i % 2000) for i in range(2000)))
    code = "code={standard: custom-turbo, interleaver: order.txt, n: null}"
    run = saved(tmp_path, "a", code, "quantization=float")
    (before,) = load_sweep(tmp_path / "sweep.yaml", [code, "quantization=float"]).curves
    (tmp_path / "order.txt").unlink()
    assert command("report", run).code == 0
    folded = re.search("<details>.*<pre>(.*)</pre></details>", section(run, "Settings"), re.S)
    assert load_sweep(write(tmp_path, html.unescape(folded[1]))).curves[0].task == before.task

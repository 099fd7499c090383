import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feclab import FeclabError
from feclab._output.plot import draw
from feclab._overlay import read_overlays
from tests.feclab.helpers import SMALL, command, read_points, write
from tests.feclab.test_output import saved, texts

HEADER = """\
# ----------|----------||----------|----------|----------|----------|----------||----------|-------
#     Es/N0 |    Eb/N0 ||      FRA |       BE |       FE |      BER |      FER ||  SIM_THR |  ET/RT
#      (dB) |     (dB) ||          |          |          |          |          ||   (Mb/s) |
"""
# As AFF3CT 3.0.2 prints them: a point, one under way and then done, and one without errors.
FIRST = "  -2.01 | 1.00 ||   75 | 1168 | 50 | 5.41e-02 | 6.67e-01 || 0.505 | 00h00'00   \n"
SECOND = "  -0.51 | 2.50 || 2968 |  150 | 15 | 1.75e-04 | 5.05e-03 || 1.660 | 00h00'01  *\r"
SECOND += "  -0.51 | 2.50 || 9352 |  376 | 38 | 1.40e-04 | 4.06e-03 || 1.766 | 00h00'00   \n"
CLEAN = "  -0.01 | 3.00 || 4226 |    0 |  0 | 8.22e-07 | 2.37e-04 || 2.414 | 00h00'00   \n"
END = "# End of the simulation.\n"


def read(folder, content):
    path = folder / "chip.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_overlays(path)


@pytest.mark.parametrize(
    "content",
    [
        "ebn0_db,fer\n1.5,0.25\n2,1e-3\n",
        "\ufeffEb/N0 (dB) , BLER ,note\r\n2 dB, 1.0E-03 ,\r\n\r\n1.5,.25,x\r\n,,\r\n",
        "sep=;\nMessung vom 3. März\n\nEbN0;FER\n1,5;0,25\n2;1,00E-03\n".encode("cp1252"),
        "EbNo\tFER (%)\n1.5\t25\n2\t0.1\n2.5\tn/a\n".encode("utf-16"),
        '"ebn0_db","fer"\n"1,5","25%"\n"2","0,001\n"\nTotal,0.251\n',
        "# FER against Eb/N0 of the chip\n# Eb/N0 (dB)   FER\n  1.5   0.25\n  2.0   1e-3\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    (curve,) = read(tmp_path, content)
    assert curve.name == "chip"
    assert curve.points == [{"ebn0_db": 1.5, "fer": 0.25}, {"ebn0_db": 2, "fer": 0.001}]


def test_counts_give_a_rate_with_its_interval(tmp_path):
    one, other = read(tmp_path, 'label,esn0_db,frames,frame_errors\na,1,"1,000",100\nb,1,50,0\n')
    expected = {"fer": 0.1, "fer_low": 0.0821, "fer_high": 0.1203}
    assert {key: one.points[0][key] for key in expected} == pytest.approx(expected, abs=1e-4)
    assert (one.name, other.name, other.points[0]["fer"]) == ("a", "b", 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("snr,fer\n1,0.1\n", "name the SNR ebn0_db or esn0_db"),
        ("", "found no header"),
        ("ebn0,fer\n", "no points below it"),
        ("ebn0,fer\n1,0.1\n2,lots\n", "line 3: fer = lots: should be a number"),
        ("ebn0,fer\n1,7\n", "line 2: fer = 7: should be a rate between 0 and 1"),
        ("ebn0,fer\n1,5,0,25\n", "line 2: has 4 cells, and the header 2; with decimal commas"),
        ("ebn0,fer\n1,0.1\n1,0.2\n", "line 3: 1 dB comes twice"),
        ("ebn0,fer,bler\n1,0.1,0.2\n", "2 columns stand for fer"),
        ("ebn0,fer,ber\n,0.1,0.01\n", "line 2: has an error rate but no SNR"),
        ('ebn0,fer,note\n1,0.1,"oops\n2,0.01,\n', "line 2: a quotation mark is never closed"),
        ("ebn0,frames,fe\n1,5,6\n", "more frame errors than frames"),
        (HEADER.replace("Es/N0 |    Eb/N0", "EP") + FIRST, "line 2: this table has no Eb/N0"),
    ],
)
def test_what_is_unclear_is_refused_with_its_line(tmp_path, content, message):
    with pytest.raises(FeclabError) as error:
        read(tmp_path, content)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "content",
    [
        HEADER + FIRST + SECOND + CLEAN + END,
        HEADER + FIRST + HEADER + SECOND + "# TOTAL | * || 3\n" + HEADER + CLEAN + CLEAN[:30],
        "\x1b[1m" + HEADER.replace("\n", "\x1b[0m\n") + FIRST + SECOND + CLEAN,
    ],
)
def test_aff3cts_last_word_on_each_point_counts(tmp_path, content):
    (curve,) = read(tmp_path, content)
    found = [(p["ebn0_db"], p["esn0_db"], p["fer"], p["ber"]) for p in curve.points]
    assert found == [(1, -2.01, 0.667, 0.0541), (2.5, -0.51, 0.00406, 1.4e-4), (3, -0.01, 0, 0)]


def test_aff3cts_titles_and_simulations_name_the_curves(tmp_path):
    log = "[metadata]\ntitle=LDPC (576, 288)\n[trace]\n" + HEADER + FIRST + END + HEADER + SECOND
    assert [c.name for c in read(tmp_path, log)] == ["LDPC (576, 288)", "LDPC (576, 288) (2)"]


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([HEADER, FIRST, "ebn0,fer,frames,fe\n", *'0,.;|"\n\t#%e-\0', "1e999"]))
)
def test_any_text_gives_curves_or_a_message(tmp_path_factory, pieces):
    try:
        found = read(tmp_path_factory.getbasetemp(), "".join(pieces))
    except FeclabError as error:
        assert "chip.csv" in str(error)
    else:
        assert all(0 <= point["fer"] <= 1 for curve in found for point in curve.points)


def test_a_file_with_one_rate_appears_in_that_panel_on_its_own_axis(tmp_path):
    ber, fer = draw({}, ["ber", "fer"], read(tmp_path, "esn0,fer\n1,0.1\n2,0.01\n")).axes
    assert fer.lines[0].get_xydata().tolist() == [[1, 0.1], [2, 0.01]]
    assert ("E_s" in fer.get_xlabel(), len(ber.lines[0].get_xdata())) == (True, 0)
    with pytest.raises(FeclabError, match="share an axis"):
        draw({}, ["fer"], read(tmp_path, "esn0,fer\n1,0.1\n") + read(tmp_path, "ebn0,fer\n1,0.1\n"))


def test_plot_takes_folders_and_files_together(tmp_path):
    read(tmp_path, "curve,ebn0,ber\n<b>=1+1,1,0.01\n$x$,1,0.02\n")
    (tmp_path / "aff.txt").write_text(HEADER + FIRST + CLEAN)
    sources = saved(tmp_path, "a"), tmp_path / "chip.csv", tmp_path / "aff.txt"
    assert command("plot", *sources, "--out", tmp_path / "all.svg").code == 0
    assert {"<b>=1+1", "$x$", "aff"} <= texts(tmp_path / "all.svg")
    assert command("plot", sources[1]).out == f"Wrote {tmp_path / 'overlay.png'}\n"
    assert "no file has this rate" in command("plot", sources[1], "--only", "fer").err
    assert "no such folder or file" in command("plot", tmp_path / "absent.csv").err


def test_points_csv_is_a_file_of_points(tmp_path):
    command("run", write(tmp_path, SMALL + "curves: [label: =1+1]"), "--out", tmp_path)
    (curve,) = read_overlays(tmp_path / "points.csv")
    assert curve.name == "=1+1"
    assert [p["fer_high"] for p in curve.points] == [
        float(r["fer_high"]) for r in read_points(tmp_path)
    ]

"""The benchmark script's tables. No test here judges a speed."""

import sys

import pytest

from scripts import benchmark
from scripts.benchmarks import cliffs, limit
from scripts.benchmarks.workloads import WORKLOADS

REPORT = "# a comment || 0\\n -0.51 | 2.50 || 1000 | 30 | 4 | 2e-05 | 4e-03 || 125.5 | 00h00'03"


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for AFF3CT is a shell script")
def test_the_table_sets_both_simulators_side_by_side(tmp_path, capsys):
    program = tmp_path / "aff3ct"
    program.write_text(f'#!/bin/sh\ntest -s H.alist && printf "{REPORT}"')
    program.chmod(0o755)
    benchmark.main(
        ["--aff3ct", str(program), "--workloads", "A", "--seconds", "0.1", "--rounds", "2"]
    )
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if "| A |" in line]
    assert rows[0][3:5] == ["126 (126 to 126)", "4.0e-03 (8 in 2,000)"]
    assert len(rows[1]) == 6
    assert rows[2][1:3] == ["edge", "11.4"]


def test_the_operations_of_the_lte_trellis():
    # Each recursion: 2 sums for the costs, 12 for the branches, 8 maxima. Output: 16, 14 and 6.
    assert limit.needed_operations(WORKLOADS["C"].task.decoder) == 2 * (2 + 12 + 8) + 16 + 14 + 6


def test_the_search_for_cliffs_covers_all_codes_and_valid_schedules():
    assert len(cliffs.ldpc_codes(converging=True)) == 126
    decoders = {each.task.decoder for each in cliffs.turbo_schedules(WORKLOADS["D"]).values()}
    assert len(decoders) == 18

"""The Viterbi decoder as standard C++, against its own vectors."""

from tests.feclab.helpers import write
from tests.probes.exporting import export
from tests.probes.test_rtl import STRICT, TRAPPING, compiled, needs_gcc, require_same_vectors


@needs_gcc
def test_the_exported_source_gives_the_same_vectors(tmp_path):
    """The format is that of `wrapping` in test_viterbi.py, whose kernels it shares."""
    text = """code: {standard: wifi-cc, k: 101, rate: 3/4}
decoder: {traceback: 12, traceback_block: 5}
quantization: {llr_bits: 4, metric_bits: 6}
ebn0_db: 3
"""
    export(tmp_path, sweep=write(tmp_path, text))
    library = compiled(tmp_path, "g++", *STRICT, *TRAPPING, "-O0")
    require_same_vectors(tmp_path, library, "out_iterations", ("channel", "metric", "decision"))

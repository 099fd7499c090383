"""A fixed-point decoder as one source file with a C interface, from its kernel's own source."""

from itertools import pairwise

from fec._probed import Tracing
from fec._spec import DecoderSpec
from kernelkit.kernel import Rows
from kernelkit.targets import ScalarTarget

_HEAD = """\
// {code}: {summary}
// Written by feclab. It needs a C++17 compiler and nothing else, and keeps no state between calls.
//
//   int feclab_decode(const int llr[{n}], int bits[{k}], int posterior[{posterior}]);
//   int feclab_trace(const int llr[{n}], int bits[{k}], int posterior[{posterior}],
//                    int trace[{trace}]);
//
// llr holds quantized values from -{limit} to {limit}. Both return the {unit} run, -1 for an llr
// out of range, or -2 without memory. To link several decoders, rename the functions with -D.
{layout}
#include <cstdlib>
"""

_TAIL = """
extern "C" int feclab_trace(const int* llr, int* bits, int* posterior, int* trace) {{
  for (int i = 0; i < {n}; ++i) {{
    if (llr[i] < -{limit} || llr[i] > {limit}) return -1;
  }}
  struct Memory {{
    alignas(8) char workspace[{workspace}];
    {members}
  }};
  Memory* const memory = static_cast<Memory*>(std::calloc(1, sizeof(Memory)));
  if (!memory) return -2;
  for (int i = 0; i < {n}; ++i) memory->soft[i] = float(llr[i]);
  if (trace) std::memset(trace, 0, {trace} * sizeof *trace);
  run_group({arguments}, 0, 1, nullptr, memory->workspace);
  for (int i = 0; i < {k}; ++i) bits[i] = memory->bits[i / 32] >> i % 32 & 1;
  for (int i = 0; i < {posterior}; ++i) posterior[i] = memory->posterior[i];
  const int count = memory->half_iterations[0] / {halves};
  std::free(memory);
  return count;
}}

extern "C" int feclab_decode(const int* llr, int* bits, int* posterior) {{
  return feclab_trace(llr, bits, posterior, nullptr);
}}
"""

_IMPORTS = """\
// The functions of feclab_decoder.cpp, for a SystemVerilog test bench.
import "DPI-C" function int feclab_decode(
    input int llr[{n}], output int bits[{k}], output int posterior[{posterior}]);
import "DPI-C" function int feclab_trace(
    input int llr[{n}], output int bits[{k}], output int posterior[{posterior}],
    output int trace[{trace_or_one}]);
"""


def _sizes(decoder: DecoderSpec) -> dict[str, int]:
    trace = Tracing(decoder).traces.starts[-1] if decoder.signals else 0
    return {
        "n": decoder.code.n,
        "k": decoder.code.k,
        "posterior": decoder.posterior_length,
        "limit": decoder.quantizer.limit,
        "trace": trace,
        "trace_or_one": max(trace, 1),
    }


def _layout(decoder: DecoderSpec) -> str:
    if not decoder.signals:
        return "// This decoder has no trace."
    lines = ["// The trace holds each signal step after step, with zeros for steps not run:"]
    spans = pairwise(Tracing(decoder).traces.starts)
    for signal, (start, end) in zip(decoder.signals, spans, strict=True):
        lines.append(
            f"//   from {start}: {signal.name}, {(end - start) // signal.size} x {signal.size}"
        )
    return "\n".join(lines)


def c_source(decoder: DecoderSpec) -> str:
    if decoder.quantizer.is_float:
        raise ValueError("only a decoder with `quantization` can be exported")
    kernel = (Tracing(decoder) if decoder.signals else decoder).kernel(ScalarTarget())
    given = {"inverse_step": "1", "probe_trace": "trace"}
    scalars = decoder.stage(None, None, None).values
    members, arguments = [], []
    for name, kind in kernel.arguments.items():
        if name in given:
            arguments.append(given[name])
        elif isinstance(kind, Rows):
            members.append(f"{kind.c_element.removeprefix('const ')} {name}[{kind.stride}];")
            arguments.append(f"memory->{name}")
        else:
            arguments.append(str(scalars[name]))
    sizes = _sizes(decoder)
    head = _HEAD.format(
        **sizes,
        code=" ".join(decoder.code.name.split()),
        summary=decoder.summary,
        unit="half iterations" if decoder.counts_halves else "iterations",
        layout=_layout(decoder),
    )
    tail = _TAIL.format(
        **sizes,
        workspace=max(kernel.placement.workspace_bytes, 1),
        members="\n    ".join(members),
        arguments=", ".join(arguments),
        halves=1 if decoder.counts_halves else 2,
    )
    return head + kernel.source + tail


def dpi_imports(decoder: DecoderSpec) -> str:
    return _IMPORTS.format(**_sizes(decoder))

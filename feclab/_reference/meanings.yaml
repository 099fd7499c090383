# What the settings models cannot say about their keys. Each key needs an entry, and
# `python -m scripts.key_reference` then rewrites docs/keys.md.
#
#   meaning   A sentence or two.
#   unit      Needed for a number; "" if it has none.
#   default   Needed where the model has none, or its owners differ. A value in backticks is
#             tested against the loader, beside the keys of `needs`.
#   range     Limits that a validator checks, and so the annotation lacks.
#   kinds     JSON types, where the file's differ from the field's. `names` adds words.
#   needs     Other keys of `decoder` without which this one is refused.

top:
  seed:
    meaning: Seeds messages, noise and fading. Curves on one code see the same.
    kinds: [integer]
    range: 0 to 2^64 - 1
    unit: ""
    default: "`1`"
  code: {meaning: The code., default: required}
  decoder: {meaning: The decoder. Its keys depend on the code's family., default: the family's}
  quantization:
    meaning: The word lengths, which include the sign. Its keys depend on the code's family.
    names: [float]
    default: "`float`, or the hardware's"
  channel: {meaning: Modulation and noise., default: BPSK over AWGN}
  ebn0_db:
    meaning: The SNRs, per information bit.
    kinds: [number, array]
    range: -100 to 100, with three decimals
    unit: dB
    default: required without `esn0_db` or `target`
  esn0_db:
    meaning: The SNRs, per symbol, in place of `ebn0_db`.
    kinds: [number, array]
    range: as `ebn0_db`
    unit: dB
    default: none
  until: {meaning: The limits that end a point., default: 100 errors or 1e7 frames}
  target: {meaning: An error rate to close in on., default: none}
  hardware: {meaning: The chip whose defaults and cost the curve takes., names: [none], default: "`none`"}
  probes: {meaning: Counts what happens inside the decoder., kinds: [boolean], default: "`false`"}
  curves: {meaning: "A list of entries, each with a `label` and overrides.", default: one curve}
  label:
    meaning: In an entry of `curves`, its name.
    kinds: [string, number, boolean]
    unit: ""
    default: its overrides
  vary:
    meaning: Lists of values by dotted key. Each curve runs with every combination.
    default: none

code:
  standard: {meaning: "`feclab codes` lists the sizes and rates of each.", default: required without `file`}
  file: {meaning: "An alist or QC file, relative to the sweep file.", default: none}
  parity_check:
    meaning: The matrix as rows of 0 and 1, in place of `file`.
    kinds: [array, string]
    default: none
  k:
    meaning: The message, without a CRC or fillers. An LDPC standard other than NR takes `n` instead.
    unit: bits
    default: required
  n: {meaning: What is sent., unit: bits, default: "by `rate`; required if `rate` leaves a choice"}
  rate:
    meaning: As in `1/2`, `0.5` or `2/3A`.
    kinds: [string, number]
    unit: ""
    default: "by `n`; else the lowest, or required for LDPC codes"
  crc: {meaning: The CRC that follows the message., default: "`none`"}
  rv: {meaning: The redundancy version., unit: "", default: "`0`"}
  buffer_bits: {meaning: "A limited circular buffer, Ncb.", unit: bits, default: the whole buffer}
  base_graph: {meaning: The base graph., unit: "", default: by the standard's rule}
  z:
    meaning: The size of the circulants. For a file, 1 treats the matrix as unstructured.
    unit: rows
    default: "by the standard's rule, or found in the matrix"
  modulation_order:
    meaning: Qm of the bit interleaver. 1 interleaves nothing.
    range: 1, 2, 4, 6, 8 or 10
    unit: bits
    default: the bits of a QPSK or QAM symbol, else 1
  puncture:
    meaning: Columns that are not sent, counted from 0, as in `[0-95, 200]`.
    kinds: [array, string]
    default: a QC file's marks
  shorten: {meaning: Columns that are fixed at 0 and not sent., kinds: [array, string], default: none}
  transpose: {meaning: The rows of the matrix are the bits., default: "`false`"}
  filler_bits: {meaning: Zeros in front of the message., unit: bits, default: "`0`"}
  spid: {meaning: The sub-packet., unit: "", default: "`0`"}
  order: {meaning: "`reverse` sends the parities first.", default: "`natural`"}
  feedback: {meaning: "The feedback polynomial, in octal.", kinds: [integer], unit: ""}
  parity: {meaning: "The parity polynomial, in octal.", kinds: [integer], unit: ""}
  interleaver:
    meaning: The permutation, or a file of it relative to the sweep file.
    kinds: [array, string]
  termination:
    meaning: How the trellis ends.
    default: "`zero-tail` for `wifi-cc`, else `tail-biting`"

ldpc decoder:
  algorithm: {meaning: The check rule.}
  schedule: {meaning: The order of the updates.}
  iterations: {meaning: The limit., unit: iterations}
  early_stop: {meaning: The stop rule.}
  scale:
    meaning: Multiplies a message's magnitude.
    range: 0.001 to 1
    unit: ""
    default: "`0.875`"
    needs: {algorithm: normalized-min-sum}
  offset:
    meaning: Is subtracted from a message's magnitude.
    range: 0 to 1e6
    unit: LLR, or samples with `sample_step`
    default: "`0.5`"
    needs: {algorithm: offset-min-sum}
  minima:
    meaning: How many of a row's least magnitudes are joined.
    unit: ""
    default: "`3`"
    needs: {algorithm: lambda-min}
  layer_order:
    meaning: The order of the layers, by name or as a list counted from 0.
    kinds: [array]
    names: [natural, reverse, rising-degree, falling-degree]
    default: "`natural`"
    needs: {schedule: layered}
  double_diagonals:
    meaning: How a layer is updated whose rows share a bit.
    default: "`row-by-row`"
  message_stop:
    meaning: The threshold above which a posterior is no longer passed on.
    range: 0 to 1e6
    unit: LLR, or samples with `sample_step`
    default: none
    needs: {schedule: layered}

ldpc quantization:
  llr_bits: &llr_bits {meaning: The channel values., unit: bits}
  app_bits: {meaning: The posteriors. At least `llr_bits`., unit: bits, default: that of `llr_bits`}
  message_bits: {meaning: The messages from the checks., unit: bits, default: "`app_bits` - 2, at least 2"}
  q_bits: {meaning: The messages to the checks., unit: bits, default: not saturated}
  llr_step: &llr_step
    meaning: The LLR that one unit stands for.
    range: 1e-6 to 1e6
    unit: LLR
    default: by the word lengths
  sample_step: &sample_step
    meaning: In place of `llr_step`, the received sample that one unit stands for. The decoder then
      does not know the noise variance.
    range: 1e-6 to 1e6
    unit: samples
    default: none
  scale_rounding:
    meaning: How a scaled magnitude is rounded.
    default: "`floor`"
    needs: {algorithm: normalized-min-sum}
  clamp: {meaning: Where a magnitude is limited to `message_bits`.}
  store: {meaning: "The message that a row keeps: as computed, or as added after saturation."}
  table:
    meaning: The min-sums' magnitude map, in place of `scale` or `offset`. Its last entry holds beyond.
    unit: steps
    default: none
  correction:
    meaning: For `sum-product` and `lambda-min`, the table of ln(1 + exp(-x)).
    unit: steps
    default: by the step

turbo decoder:
  algorithm: {meaning: The component decoders' rule.}
  schedule: {meaning: "One component decoder after the other, or both at once."}
  iterations: {meaning: The limit., range: 0 to 10000 in halves, unit: iterations}
  early_stop: {meaning: The stop rule.}
  scale:
    meaning: Multiplies the extrinsics, which are true LLRs.
    range: 0.001 to 1
    unit: ""
    default: "`0.75`, or 1 for `log-map`"
  delay:
    meaning: The time for which an extrinsic travels.
    unit: recursion steps
    default: "`0`"
    needs: {schedule: shuffled}
  sub_blocks: {meaning: Parts of the block that are decoded at once., unit: ""}
  window: {meaning: The length of a window., unit: trellis steps, default: a whole sub-block}
  window_order:
    meaning: Two recursion units on neighbouring windows, one unit, or two from both ends of a window.
  boundary: {meaning: Where the metrics at the edge of a window or sub-block come from.}
  acquisition:
    meaning: The length of the acquisition.
    range: 1 to 256, or to the block's length
    unit: trellis steps
    default: "`32`"
    needs: {boundary: acquisition}
  radix: {meaning: For single-binary codes of even length., range: 2 or 4, unit: "", default: "`2`"}
  extrinsic:
    meaning: For double-binary codes, three values for a couple or two.
    default: "`symbol`"

turbo quantization:
  llr_bits: *llr_bits
  extrinsic_bits: {meaning: The extrinsics., unit: bits, default: "`llr_bits` + 2"}
  metric_bits:
    meaning: The state metrics. Fewer than are safe wrap or saturate, with a warning.
    unit: bits
    default: the least that is safe
  posterior_bits: {meaning: Where the sums of the output stage wrap., unit: bits, default: wide enough}
  llr_step: *llr_step
  sample_step: *sample_step
  normalization: {meaning: How the state metrics stay in range.}
  scale_rounding: {meaning: How a scaled extrinsic is rounded.}
  extrinsic_reference:
    meaning: For double-binary codes, the symbol against which the others saturate.
    default: "`symbol-00`"
  correction:
    meaning: What max* adds.
    unit: steps
    default: by the step
    needs: {algorithm: log-map}

convolutional decoder:
  algorithm: {meaning: The only one.}
  traceback: {meaning: From a bit to its decision., unit: trellis steps, default: the whole block}
  traceback_block:
    meaning: What one traceback decides. It needs `traceback`.
    unit: bits
    default: "`1`"
  traceback_start:
    meaning: The state of the least metric, or state 0. It needs `traceback`.
    default: "`best`"
  tail_biting:
    meaning: The most likely codeword, or one pass as in hardware.
    default: "`exact`, unless a key describes one pass"
  overlap:
    meaning: The extra steps at each end.
    unit: trellis steps
    default: "`96`"
    needs: {tail_biting: wrap-around}

convolutional quantization:
  llr_bits: *llr_bits
  metric_bits:
    meaning: The path metrics. At least `llr_bits`.
    unit: bits
    default: the least that is safe
  llr_step: *llr_step
  sample_step: *sample_step
  normalization: {meaning: "`subtract` has unsigned, saturating metrics.", default: "`modulo`"}

channel:
  model: {meaning: "`rayleigh` is flat fading, known at the receiver."}
  modulation: {meaning: The constellation.}
  demapper: {meaning: How LLRs are computed. The two are equal for BPSK and QPSK.}
  interleaver: {meaning: The order of the bits. It changes nothing for BPSK and QPSK over AWGN.}
  coherence_symbols: {meaning: "With `rayleigh`, how long one fade lasts.", range: from 1, unit: symbols}

range:
  from: {meaning: The first SNR., kinds: [number], unit: dB}
  to: {meaning: "The last, if a step lands on it.", kinds: [number], unit: dB}
  step: {meaning: The spacing., kinds: [number], unit: dB}

until:
  frame_errors: {meaning: A point ends exactly at this error., unit: frames, default: none}
  max_frames: {meaning: A point ends exactly after so many., unit: frames, default: none}
  max_seconds:
    meaning: A point ends after this time, summed over resumed runs. Only with this limit do counts
      depend on the machine.
    range: up to 1e9
    unit: s
    default: none
  min_fer:
    meaning: Once a point ends at or below this FER, or without errors, the higher SNRs are skipped.
    range: between 0 and 1
    unit: ""
    default: none

target:
  fer: {meaning: The frame error rate., range: 1e-12 to 0.9, unit: "", default: required without `ber`}
  ber: {meaning: "The bit error rate, in place of `fer`.", range: 1e-12 to 0.1, unit: "", default: none}
  precision_db:
    meaning: Half the width of the 95% interval of each curve's SNR at that rate.
    range: 0.001 to 1
    unit: dB

hardware:
  architecture: {meaning: The chip or template., default: required without `file`}
  file: {meaning: "An architecture file, relative to the sweep file.", default: none}
  clock_mhz:
    meaning: "The clock. For a network it is the network's, but in `noc-multimode` the cores', which
      may be `{ldpc: 200, turbo: 170}`."
    kinds: [number, object]
    unit: MHz
    default: &its the architecture's
  technology_nm: {meaning: The feature size at which the area is given., unit: nm, default: *its}
  asips: {meaning: The processors., unit: "", default: *its}
  cores: {meaning: The processors., unit: ""}
  lanes: {meaning: Rows worked on at once., unit: rows, default: *its}
  pipeline_depth: {meaning: From a row's last read to its first write., unit: cycles, default: *its}
  block_order: {meaning: "A row's blocks are ordered to avoid stalls, or from left to right."}
  message_storage:
    meaning: A message for each edge, or two magnitudes, a position and the signs for each row.
  drain: {meaning: "The pipeline empties before each iteration, or only at the frame's end."}
  topology: {meaning: "`butterfly` and `benes` are indirect, and not for `noc-multimode`.", default: *its}
  nodes: {meaning: The network's size., range: 1 to 256, unit: "", default: *its}
  shape:
    meaning: Rows x columns of a torus or honeycomb, as in `6x3`, in place of `nodes`.
    kinds: [string]
    default: the squarest
  ports: {meaning: The size of an indirect network., range: a power of two, unit: "", default: "16"}
  degree: {meaning: Links from a de Bruijn or Kautz node., range: 2 to 8, unit: "", default: *its}
  routing: {meaning: "`o1turn` needs a torus.", default: *its}
  collision: {meaning: "A message that loses its output waits, or takes another link."}
  injection_rate:
    meaning: A node's clock over the network's. `0.33` and `0.67` are read as thirds.
    range: 0.01 to 1
    unit: ""
    default: "1, or by `noc_clock_mhz`"
  node_type: {meaning: What a packet and a node's tables hold. It changes no timing., default: *its}
  siso_latency:
    meaning: For turbo codes, the time before a node's first message.
    unit: trellis steps
    default: the window and any acquisition
  interleaver: {meaning: Other traffic than the code's. Error rates stay those of the code.}
  interleaver_size: {meaning: The length of that interleaver., unit: trellis steps, default: the code's}
  mapping: {meaning: How LDPC rows are shared out.}
  dependencies: {meaning: Whether an LDPC row waits for the rows before it.}
  noc_clock_mhz:
    meaning: The network's clock.
    unit: MHz
    default: 3/2 of the cores', or 5/3 for double-binary codes
  buses: {meaning: "For reconfiguration, each writes one word a cycle to one node.", unit: ""}
  buffer_words: {meaning: Each node's circular configuration buffer., unit: words}
  max_earlier_frames: {meaning: Frames before the last in which loading may start., unit: frames}
  max_dropped_iterations: {meaning: What the last frame may lose to free the buffer., unit: iterations}
  channel_change_hz: {meaning: "How often the code is switched, for the error rate.", unit: Hz}

# LDecASIP: one processor for LDPC codes, with two barrel shifters.
# From P. Murugappa's thesis (Telecom Bretagne, 2012), chapter 6.
architecture: ldecasip
title: LDecASIP
clock_mhz: 500
technology_nm: 65

lanes: 48               # rows worked on at once
pipeline_depth: 2       # cycles from a row's last read to its first write; fitted to Table 6.3
fifo_depth: 32          # blocks that may be read and not yet written
block_order: planned    # or natural: a row's blocks from left to right
drain: iteration        # or frame: iterations follow one another without emptying the pipeline

ldpc:
  decoder: {algorithm: normalized-min-sum, scale: 0.875, iterations: 10, early_stop: none}
  # The thesis gives no step. docs/hardware.md has the measurement behind this one.
  quantization: {llr_bits: 7, message_bits: 5, sample_step: 0.125}
  max_z: 96
  max_block_columns: 24
  max_blocks: 128
  configuration_words: 9 + cycles_per_iteration   # Figure 6.2: parameters, then the instructions

memories:               # Table 6.1
  channel:
    count: lanes
    depth: ldpc.max_block_columns * ceil(ldpc.max_z / lanes)
    width: ldpc.app_bits
    ports: 2
  extrinsic:
    count: lanes / 6
    depth: ldpc.max_blocks * ceil(ldpc.max_z / lanes)
    width: 6 * ldpc.message_bits
    ports: 2
  fifo:                 # a block's differences, and its instruction
    count: (lanes * (ldpc.app_bits + 1) + 17) / 128
    depth: fifo_depth
    width: 128
    ports: 2
  program:
    count: 1
    depth: ldpc.max_blocks * ceil(ldpc.max_z / lanes)
    width: 17

larger_build:           # section 6.2: for a code above max_z. It was not synthesized.
  title: LDecASIP for DVB-S2
  lanes: 40
  defaults:             # three minima and the differential update; the step is ours
    decoder: {algorithm: lambda-min, minima: 3, double_diagonals: differential, iterations: 25, early_stop: none}
    quantization: {llr_bits: 7, message_bits: 5, llr_step: 0.625}
  drain: frame
  max_z: 360
  max_block_columns: 180
  max_blocks: 792       # rate 3/5, with its parity blocks
  memories:
    extrinsic:          # equation 6.2
      count: 8
      depth: ldpc.max_blocks * ldpc.max_z / (8 * 6)
      width: 6 * ldpc.message_bits
      ports: 2

scaling:
  logic: lanes * (ldpc.app_bits + ldpc.message_bits)
synthesis:
  thesis:
    source: P. Murugappa's thesis (Telecom Bretagne, 2012), Table 6.2
    technology_nm: 65
    design: {lanes: 48, pipeline_depth: 2, ldpc.app_bits: 7, ldpc.message_bits: 5}
    logic_um2: 154328
    memory_um2: 427886
    memory_bits: 98304
    memory_banks: 61

# TurbASIP: processors for any 8-state turbo code, each with two recursion units in a butterfly.
# From P. Murugappa's thesis (Telecom Bretagne, 2012), section 2.3.
architecture: turbasip
title: TurbASIP
clock_mhz: 500
technology_nm: 65
asips: 8

turbo:
  decoder: {algorithm: max-log-map, scale: 0.875, iterations: 6, schedule: shuffled,
            window_order: butterfly, boundary: message-passing}
  # The thesis gives no step. docs/hardware.md has the measurement behind this one.
  quantization: {llr_bits: 4, extrinsic_bits: 8, metric_bits: 10, sample_step: 0.3125}
  max_frame_bits: 6144
  window: 64            # stages
  bits_per_stage: 1     # single-binary codes run in radix 2, and so at half the throughput
  recursion_units: 2
  step_cycles: 2        # for one stage of one recursion
  window_cycles: 6      # other instructions for each window, pass and frame (Listings 2.1 to 2.3)
  pass_cycles: 7
  frame_cycles: 14
  tail_cycles: 6        # three steps; the thesis lists no code for them
  network: butterfly
  pipeline_depth: 7     # cycles from a stage's fetch until its extrinsics leave
  symbol_packets: 1
  peak_cycles: 2 * turbo.step_cycles * stages / (sub_blocks * turbo.recursion_units)  # eq. 2.1
  configuration_words: 4 * asips + 2 * stages   # the trellis, and both interleaver tables

memories:               # Table 2.1, without the trellis registers. It does not state the ports.
  input:
    count: 2 * asips
    depth: turbo.max_frame_bits / asips
    width: 4 * turbo.llr_bits
  extrinsic:
    count: 2 * asips
    depth: turbo.max_frame_bits / asips
    width: 4 * turbo.extrinsic_bits
    ports: 2
  cross metric:
    count: 2 * asips
    depth: turbo.window / 2
    width: 8 * turbo.metric_bits
  interleaver:
    count: asips
    depth: turbo.max_frame_bits / asips
    width: address_bits(turbo.max_frame_bits)
  boundary:
    count: asips
    depth: turbo.max_frame_bits / asips / turbo.window
    width: 8 * turbo.metric_bits
  program: {count: asips, depth: 64, width: 16}

scaling:
  logic: asips * turbo.recursion_units * (turbo.llr_bits + turbo.extrinsic_bits + turbo.metric_bits)
  network: asips * turbo.extrinsic_bits
synthesis:
  thesis:
    source: P. Murugappa's thesis (Telecom Bretagne, 2012), Table 2.2
    technology_nm: 65
    design: {asips: 8, turbo.llr_bits: 4, turbo.extrinsic_bits: 8, turbo.metric_bits: 10,
             turbo.recursion_units: 2, turbo.step_cycles: 2}
    logic_um2: 8 * 70426
    network_um2: 18980
    memory_um2: 8 * 120308
    memory_bits: 8 * 90816
    memory_banks: 8 * 9

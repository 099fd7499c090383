# TDecASIP: turbo cores without a program, which take the two components in turn.
# From P. Murugappa's thesis (Telecom Bretagne, 2012), chapter 5.
architecture: tdecasip
title: TDecASIP
clock_mhz: 510
technology_nm: 65
cores: 2

turbo:
  decoder: {algorithm: max-log-map, scale: 0.875, iterations: 6.5, schedule: serial,
            window_order: backward-forward, boundary: message-passing}
  # The thesis gives no step. docs/hardware.md has the measurement behind this one.
  quantization: {llr_bits: 5, extrinsic_bits: 7, metric_bits: 10, sample_step: 0.1875}
  standards: [lte-turbo, wimax-turbo, dvb-rcs]
  address_steps: 8      # of the recursive interleaver address generator
  max_frame_bits: 6144
  window: 64            # stages
  bits_per_stage: 2     # single-binary codes run in radix 4
  recursion_units: 2
  step_cycles: 1        # for one stage of one recursion
  window_cycles: 0
  pass_cycles: 5        # the flush after each half iteration
  frame_cycles: 0
  tail_cycles: 4        # two stages for each component; the thesis does not describe them
  peak_cycles: (ceil(stages / turbo.window) / sub_blocks + 1) * turbo.window * turbo.step_cycles
    + turbo.pass_cycles # equation 5.1
  configuration_words: 24 * cores

memories:               # Table 5.2
  systematic:
    count: 2 * cores
    depth: turbo.max_frame_bits / 2 / cores
    width: turbo.llr_bits
  parity:
    count: cores
    depth: turbo.max_frame_bits / 2 / cores
    width: 4 * turbo.llr_bits
  extrinsic:            # three values, in two banks of even width
    count: 2 * cores
    depth: turbo.max_frame_bits / 2 / cores
    width: 2 * ceil(3 * turbo.extrinsic_bits / 4)
    ports: 2
  cross metric:         # the state metrics, and the parts of the branch metrics
    count: cores
    depth: turbo.window
    width: 8 * turbo.metric_bits + 3 * (turbo.extrinsic_bits + 1) + 4 * (turbo.llr_bits + 1)
    ports: 2
  boundary:
    count: cores
    depth: 2 * ceil(turbo.max_frame_bits / 2 / cores / turbo.window)
    width: 8 * turbo.metric_bits
  configuration: {count: cores, depth: 24, width: 16}

scaling:
  logic: cores * turbo.recursion_units * (turbo.llr_bits + turbo.extrinsic_bits + turbo.metric_bits)
synthesis:
  two cores:
    source: P. Murugappa's thesis (Telecom Bretagne, 2012), Table 5.3
    technology_nm: 65
    design: {cores: 2, turbo.llr_bits: 5, turbo.extrinsic_bits: 7, turbo.metric_bits: 10,
             turbo.recursion_units: 2, turbo.step_cycles: 1}
    logic_um2: 2 * 65390
    memory_um2: 2 * 153478
    memory_bits: 2 * 95360
    memory_banks: 2 * 8
  four cores:
    source: P. Murugappa's thesis (Telecom Bretagne, 2012), section 5.4
    technology_nm: 65
    design: {cores: 4, turbo.llr_bits: 5, turbo.extrinsic_bits: 7, turbo.metric_bits: 10,
             turbo.recursion_units: 2, turbo.step_cycles: 1}
    logic_um2: 4 * 65390
    memory_um2: 4 * 97000
    memory_bits: 4 * 51968
    memory_banks: 4 * 8

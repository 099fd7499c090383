# UDec: 8 processors that decode both turbo and LDPC codes. It became DecASIP version 1.
# From P. Murugappa, R. Al-Khayat, A. Baghdadi and M. Jezequel, DATE 2011. The listings, the
# pipelines and the width of the state metrics are those of P. Murugappa's thesis, section 3.2.
architecture: udec
title: UDec
clock_mhz: 520
technology_nm: 90
asips: 8
bank_depth: 256

# The paper gives no steps. docs/hardware.md has the measurements behind these.
ldpc:
  decoder: {algorithm: normalized-min-sum, scale: 0.875, iterations: 10, early_stop: none}
  quantization: {llr_bits: 7, message_bits: 5, sample_step: 0.125}
  lanes: 3              # rows that an ASIP takes in a time step
  step_cycles: 2        # cycles of a time step
  banks: 3              # block columns that an ASIP works on at once
  llrs_per_word: 2
  pipeline_depth: 4     # cycles from an instruction's read to its write
  layer_cycles: 8       # other instructions for each layer, and for each iteration (Listing 3.4)
  iteration_cycles: 0
  decision_cycles: phases * z / ldpc.llrs_per_word
  ring_bits: 4
    + ldpc.lanes * (2 * ldpc.message_bits - 1 + address_bits(asips) + address_bits(ldpc.banks))
  max_z: 96
  max_layers: 12
  max_block_columns: ldpc.banks * asips
  configuration_words: asips * (5 + ldpc.banks * ldpc.max_layers)   # Listing 3.3
  program_words: 19

turbo:
  decoder: {algorithm: max-log-map, scale: 0.875, iterations: 6, schedule: shuffled,
            window_order: sequential, boundary: message-passing}
  quantization: {llr_bits: 6, extrinsic_bits: 8, metric_bits: 10, sample_step: 0.125}
  standards: [lte-turbo, wimax-turbo, dvb-rcs]
  address_steps: 8      # of the recursive interleaver address generators
  max_frame_bits: 3 * bank_depth * asips
  window: 64            # stages
  bits_per_stage: 2     # single-binary codes run in radix 4
  recursion_units: 1
  step_cycles: 2        # for one stage of one recursion
  window_cycles: 6      # other instructions for each window, pass and frame (Listings 3.1, 3.2)
  pass_cycles: 8
  frame_cycles: 8
  tail_cycles: 12
  network: de-bruijn
  pipeline_depth: 7     # cycles from a stage's fetch until its extrinsics leave
  symbol_packets: 2
  peak_cycles: 2 * turbo.step_cycles * stages / (sub_blocks * turbo.recursion_units)  # eq. 25
  configuration_words: 17 * asips   # taken to be those of DecASIP version 2
  program_words: 25

memories:               # section III, which lists no program memory and no ports
  input:
    count: ldpc.banks * ldpc.sub_banks * asips
    depth: bank_depth
    width: max(4 * turbo.llr_bits, ldpc.llrs_per_word * ldpc.app_bits)
    ports: 2
  extrinsic:
    count: ldpc.banks * asips
    depth: max(bank_depth, message_words)
    width: max(3 * turbo.extrinsic_bits, 2 * ldpc.lanes * ldpc.message_bits)
    ports: 2
  cross metric:         # the paper's 40 bits could not hold a window; the thesis has 80
    count: 2 * asips
    depth: turbo.window / 2
    width: max(8 * turbo.metric_bits, ldpc.banks * ldpc.lanes * (ldpc.app_bits + 1))
    ports: 2

scaling:
  logic: asips * (ldpc.lanes * (ldpc.app_bits + ldpc.message_bits) / 36
    + turbo.recursion_units * (turbo.llr_bits + turbo.extrinsic_bits + turbo.metric_bits) / 24)
  network: asips * turbo.extrinsic_bits
synthesis:
  paper:
    source: P. Murugappa et al., DATE 2011, section IV
    technology_nm: 90
    design: {asips: 8, ldpc.lanes: 3, ldpc.app_bits: 7, ldpc.message_bits: 5, turbo.llr_bits: 6,
             turbo.extrinsic_bits: 8, turbo.metric_bits: 10, turbo.recursion_units: 1,
             ldpc.step_cycles: 2, turbo.step_cycles: 2}
    logic_um2: 8 * 155000
    network_um2: 160000
    memory_um2: 1200000
    memory_bits: 8 * 46592
    memory_banks: 8 * 8

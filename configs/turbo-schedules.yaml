# What does each shortcut of a hardware turbo decoder cost, in dB?
code: {standard: wimax-turbo, k: 1920, rate: 1/3}
decoder: {algorithm: max-log-map, scale: 0.875, iterations: 6}
quantization: {llr_bits: 6, extrinsic_bits: 8}
ebn0_db: 1.0
target: {fer: 1e-3, precision_db: 0.02}
curves:
  - {label: full block}
  - {label: float, quantization: float}
  - {label: 5/7 bits, quantization: {llr_bits: 5, extrinsic_bits: 7}}
  - {label: 4/6 bits, quantization: {llr_bits: 4, extrinsic_bits: 6}}
  - {label: 10-bit metrics, quantization: {metric_bits: 10, posterior_bits: 10}}
  - {label: bit-level extrinsics, decoder: {extrinsic: bit}}
  - {label: "bit-level extrinsics, scale 0.6875", decoder: {extrinsic: bit, scale: 0.6875}}
  - {label: window 64, decoder: {window: 64}}
  - {label: window 32, decoder: {window: 32}}
  - {label: window 16, decoder: {window: 16}}
  - {label: "window 32, acquisition 16", decoder: {window: 32, boundary: acquisition, acquisition: 16}}
  - label: 4 sub-blocks
    decoder: &parallel {sub_blocks: 4, window: 64, window_order: butterfly}
  - {label: shuffled, decoder: {<<: *parallel, schedule: shuffled}}
  - {label: "shuffled, 8 iterations", decoder: {<<: *parallel, schedule: shuffled, iterations: 8}}
  - label: shuffled, 8 iterations, delay 16
    decoder: {<<: *parallel, schedule: shuffled, iterations: 8, delay: 16}

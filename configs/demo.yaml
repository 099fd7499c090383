# What do short words cost? One decoder in floating point and in two fixed-point formats.
seed: 1
code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 10, scale: 0.875}
ebn0_db: {from: 1.0, to: 3.0, step: 0.25}
until: {frame_errors: 100, max_frames: 1e6, min_fer: 1e-4}
curves:
  - label: float
    quantization: float
  - label: 8/6 bits
    quantization: {llr_bits: 8, app_bits: 8, message_bits: 6, llr_step: 0.375}
  - label: 7/5 bits
    quantization: {llr_bits: 7, app_bits: 7, message_bits: 5, llr_step: 0.625}

# 108 formats for one code. `feclab search` picks the cheapest within a loss:
#   feclab search configs/search.yaml --fer 1e-3 --max-loss-db 0.1
# `feclab run` simulates them all on the grid below, which a search does not use.
seed: 1
code: {standard: wifi-ldpc, n: 648, rate: 1/2}
decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 10, scale: 0.875}
ebn0_db: {from: 2.4, to: 3.2, step: 0.2}
until: {frame_errors: 200, max_frames: 2e5, min_fer: 1e-3}
curves:
  - {label: float, quantization: float}
  - {label: fixed, quantization: {scale_rounding: floor}}
vary:
  quantization.llr_bits: [4, 5]
  quantization.app_bits: [6, 7, 8]
  quantization.message_bits: [4, 5, 6]
  quantization.llr_step: [0.375, 0.5, 0.625, 0.75, 0.875, 1]

# 64-QAM on three channels, and what a 6-bit quantizer costs on each. See `clipped_fraction`.
seed: 1
code: {standard: wifi-ldpc, n: 1944, rate: 2/3}
channel: {modulation: 64qam, interleaver: random}
decoder: {algorithm: normalized-min-sum, iterations: 15, scale: 0.875}
until: {frame_errors: 100, max_frames: 2e5, min_fer: 1e-3}
curves:
  - label: AWGN
    ebn0_db: {from: 8, to: 10, step: 0.25}
  - label: Rayleigh per symbol
    channel: {model: rayleigh}
    ebn0_db: {from: 10, to: 14, step: 0.5}
  - label: Rayleigh, 12 fades a frame
    channel: {model: rayleigh, coherence_symbols: 27}
    ebn0_db: {from: 10, to: 20, step: 1}
vary:
  quantization:
    - float
    - {llr_bits: 6, app_bits: 8, message_bits: 6, llr_step: 0.375}

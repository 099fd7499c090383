# 64-QAM on three channels, with a 6-bit decoder. points.csv gives the share of clipped LLRs.
seed: 1
code: {standard: wifi-ldpc, n: 1944, rate: 2/3}
channel: {modulation: 64qam, demapper: max-log, interleaver: random}
decoder: {algorithm: normalized-min-sum, iterations: 15, scale: 0.875}
quantization: {llr_bits: 6, app_bits: 8, message_bits: 6, llr_step: 0.375}
until: {frame_errors: 100, max_frames: 1e5, min_fer: 2e-3}
curves:
  - label: AWGN
    ebn0_db: {from: 7.5, to: 8.75, step: 0.25}
  - label: Rayleigh, a fade for each symbol
    channel: {model: rayleigh}
    ebn0_db: {from: 10, to: 12, step: 0.5}
  - label: Rayleigh, 12 fades in a frame
    channel: {model: rayleigh, coherence_symbols: 27}
    ebn0_db: {from: 10, to: 17, step: 1}

# What do soft bits and the traceback depth cost a WiFi Viterbi decoder?
seed: 1
code: {standard: wifi-cc, k: 1000, rate: 1/2}
ebn0_db: {from: 2, to: 4.5, step: 0.5}
until: {frame_errors: 200, max_frames: 5e5}
curves:
  - label: float
  - label: 3 bits
    quantization: {llr_bits: 3}
  - label: 4 bits
    quantization: {llr_bits: 4}
  - label: 4 bits, traceback 24
    quantization: {llr_bits: 4}
    decoder: {traceback: 24}
  - label: 4 bits, traceback 35
    quantization: {llr_bits: 4}
    decoder: {traceback: 35}

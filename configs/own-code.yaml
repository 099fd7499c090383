# Your own matrix, whole, punctured and shortened. `feclab codes configs/own-code.qc` describes it.
seed: 1
code: {file: own-code.qc}
decoder: {algorithm: normalized-min-sum, iterations: 15, scale: 0.875}
quantization: {llr_bits: 6, app_bits: 8, message_bits: 6, llr_step: 0.375}
ebn0_db: {from: 1.0, to: 3.5, step: 0.5}
until: {frame_errors: 100, max_frames: 2e5, min_fer: 1e-3}
curves:
  - label: whole
  - label: last block punctured
    code: {puncture: [704-767]}
  - label: two blocks shortened
    code: {shorten: [256-383]}

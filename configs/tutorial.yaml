# A first guess at word lengths, beside floating point. The tutorial starts here.
code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 10, scale: 0.875}
ebn0_db: {from: 1.5, to: 2.75, step: 0.25}
until: {frame_errors: 100, max_frames: 5e5, min_fer: 2e-4}
curves:
  - {label: float, quantization: float}
  - label: first guess
    quantization: {llr_bits: 7, app_bits: 7, message_bits: 5, llr_step: 0.25}
    probes: true

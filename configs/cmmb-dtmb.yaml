# The LDPC codes of CMMB and DTMB. Both rest on one source; see docs/codes.md.
seed: 1
decoder: {algorithm: normalized-min-sum, iterations: 20, scale: 0.8125}
quantization: {llr_bits: 7, app_bits: 9, message_bits: 7, llr_step: 0.25}
ebn0_db: {from: 1.2, to: 2.6, step: 0.1}
until: {frame_errors: 50, max_frames: 1e4, min_fer: 5e-3}
curves:
  - {label: CMMB 1/2, code: {standard: cmmb, rate: 1/2}}
  - {label: DTMB 0.6, code: {standard: dtmb, rate: 0.6}}

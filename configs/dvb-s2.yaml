# DVB-S2's short frames at three rates. n: 64800 gives the normal frames.
seed: 1
code: {standard: dvb-s2, n: 16200}
decoder: {algorithm: offset-min-sum, offset: 0.375, iterations: 25}
quantization: {llr_bits: 6, app_bits: 9, message_bits: 6, llr_step: 0.375}
until: {frame_errors: 50, max_frames: 5000, min_fer: 1e-2}
curves:
  - {label: rate 1/2, code: {rate: 1/2}, ebn0_db: {from: 0.8, to: 1.4, step: 0.1}}
  - {label: rate 3/4, code: {rate: 3/4}, ebn0_db: {from: 2.0, to: 2.6, step: 0.1}}
  - {label: rate 8/9, code: {rate: 8/9}, ebn0_db: {from: 3.5, to: 4.1, step: 0.1}}

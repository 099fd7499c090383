# Figure 3.1 of Murugappa's thesis (2012): the WiMAX turbo code of 1920 bits at rate 1/3, in
# floating point and in the formats (6, 8, 0.875) and (5, 7, 0.875). The thesis gives no LLR step.
code: {standard: wimax-turbo, k: 1920, rate: 1/3}
decoder: {algorithm: max-log-map, scale: 0.875, iterations: 7}
ebn0_db: {from: 0.25, to: 1.5, step: 0.125}
until: {frame_errors: 100, max_frames: 2e5, min_fer: 1e-3}
curves:
  - {label: "float, 8 iterations", decoder: {iterations: 8}}
  - {label: "float, 6 iterations", decoder: {iterations: 6}}
  - {label: "6/8 bits, 7 iterations", quantization: {llr_bits: 6, extrinsic_bits: 8}}
  - {label: "5/7 bits, 7 iterations", quantization: {llr_bits: 5, extrinsic_bits: 7}}

# Figure 3.2 of Murugappa's thesis (2012): the LTE turbo code of 1440 bits in radix 4, in floating
# point and in the formats (6, 8, 0.4375) and (5, 7, 0.4375). The thesis's metrics are twice the
# LLR, so its scale of 0.4375 is 0.875 here. It gives no LLR step.
code: {standard: lte-turbo, k: 1440}
decoder: {algorithm: max-log-map, radix: 4, scale: 0.875}
ebn0_db: {from: 0.25, to: 1.5, step: 0.125}
until: {frame_errors: 100, max_frames: 2e5, min_fer: 1e-3}
curves:
  - {label: "float, 6 iterations", decoder: {iterations: 6}}
  - label: 6/8 bits, 7 iterations
    decoder: {iterations: 7}
    quantization: {llr_bits: 6, extrinsic_bits: 8}
  - label: 5/7 bits, 8 iterations
    decoder: {iterations: 8}
    quantization: {llr_bits: 5, extrinsic_bits: 7}

# The papers give their chips' word lengths, but not the step of the quantizer.
# The steps in the architecture files are chosen from this sweep; see docs/hardware.md.
until: {frame_errors: 200, max_frames: 20000}
vary:
  quantization.sample_step: [0.09375, 0.125, 0.1875, 0.25, 0.3125]
curves:
  - label: LDecASIP, rate 1/2
    hardware: {architecture: ldecasip}
    code: {standard: wimax-ldpc, n: 1152, rate: 1/2}
    ebn0_db: 2.5
  - label: LDecASIP, rate 5/6
    hardware: {architecture: ldecasip}
    code: {standard: wimax-ldpc, n: 1152, rate: 5/6}
    ebn0_db: 4.0
  - &turbo
    label: DecASIP v2
    hardware: {architecture: decasip-v2}
    code: {standard: wimax-turbo, k: 1920, rate: 1/3}
    ebn0_db: 1.0
  - {<<: *turbo, label: TDecASIP, hardware: {architecture: tdecasip}}
  - {<<: *turbo, label: TurbASIP, hardware: {architecture: turbasip}}

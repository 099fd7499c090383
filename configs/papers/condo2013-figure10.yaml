# Figure 10 of Condo, Martina and Masera (2013): one bit less in the decoder's memories.
# LDPC: posteriors and channel values go from 7 to 6 bits, with messages of 5.
# Turbo: bit-level extrinsics go from 7 to 6 bits, and channel values from 5 to 4.
# The paper gives no LLR steps, so each format has one that suits it. Nor does it say which
# message is stored when a posterior saturates, so the 6-bit curves come in both ways.
until: {frame_errors: 100, max_frames: 1e5, min_fer: 2e-3}
curves:
  - &ldpc
    label: LDPC 2304, float
    code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
    decoder: {iterations: 10, scale: 0.875}
    ebn0_db: {from: 1.2, to: 2.6, step: 0.2}
  - <<: *ldpc
    label: LDPC 2304, 7 bits
    quantization: &seven {llr_bits: 7, message_bits: 5, llr_step: 0.5}
  - <<: *ldpc
    label: LDPC 2304, 6 bits
    quantization: &six {llr_bits: 6, message_bits: 5, llr_step: 0.625}
  - <<: *ldpc
    label: LDPC 2304, 6 bits, applied
    quantization: &applied {llr_bits: 6, message_bits: 5, llr_step: 0.5, store: applied}
  - &wifi
    label: WiFi 1944 3/4, float
    code: {standard: wifi-ldpc, n: 1944, rate: 3/4}
    decoder: {iterations: 10, scale: 0.875}
    ebn0_db: {from: 2.2, to: 3.8, step: 0.2}
  - {<<: *wifi, label: "WiFi 1944 3/4, 7 bits", quantization: *seven}
  - {<<: *wifi, label: "WiFi 1944 3/4, 6 bits", quantization: *six}
  - {<<: *wifi, label: "WiFi 1944 3/4, 6 bits, applied", quantization: *applied}
  - &turbo
    label: turbo 960, float
    code: {standard: wimax-turbo, k: 960, rate: 1/3}
    decoder: {iterations: 8, scale: 0.75, extrinsic: bit, early_stop: agreement}
    ebn0_db: {from: 0.4, to: 2.0, step: 0.2}
  - <<: *turbo
    label: turbo 960, 5/7 bits
    quantization: {llr_bits: 5, extrinsic_bits: 7, llr_step: 0.375}
  - <<: *turbo
    label: turbo 960, 4/6 bits
    quantization: {llr_bits: 4, extrinsic_bits: 6, llr_step: 0.625}

# Condo et al. 2013, Figure 8: error rates when each switch drops 3 iterations of a frame.
#   feclab hw configs/papers/condo2013-figure8.yaml --reconfigure --error-rate
hardware: {architecture: noc-multimode}
until: {frame_errors: 100, max_frames: 1e5}
curves:
  - label: WiMAX LDPC 2304 rate 1/2
    code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
    ebn0_db: {from: 1.2, to: 2.4, step: 0.2}
  - label: WiFi 1944 rate 5/6
    code: {standard: wifi-ldpc, n: 1944, rate: 5/6}
    ebn0_db: {from: 2.8, to: 4.0, step: 0.2}
  - label: WiMAX turbo 4800 rate 1/3
    code: {standard: wimax-turbo, k: 4800, rate: 1/3}
    ebn0_db: {from: 0.6, to: 1.4, step: 0.2}
    until: {max_frames: 1e4}

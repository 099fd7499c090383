# Figure 3.3 of Murugappa's thesis (2012): sum-product, normalized min-sum, and its (7, 5, 0.875)
# format, on the rate-1/2 codes of WiMAX with Z = 48 and WiFi with Z = 54.
# The thesis gives no LLR step. It sees little gain beyond 15 iterations.
decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 15, scale: 0.875}
ebn0_db: {from: 1.0, to: 2.5, step: 0.25}
until: {frame_errors: 200, max_frames: 2e5, min_fer: 1e-3}
curves:
  - label: WiMAX, sum-product
    code: &wimax {standard: wimax-ldpc, n: 1152, rate: 1/2}
    decoder.algorithm: sum-product
  - {label: "WiMAX, float", code: *wimax}
  - label: WiMAX, 7/5 bits
    code: *wimax
    quantization: &fixed {llr_bits: 7, message_bits: 5, llr_step: 0.5}
  - label: WiFi, sum-product
    code: &wifi {standard: wifi-ldpc, n: 1296, rate: 1/2}
    decoder.algorithm: sum-product
  - {label: "WiFi, float", code: *wifi}
  - {label: "WiFi, 7/5 bits", code: *wifi, quantization: *fixed}

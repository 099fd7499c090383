# Frame errors counted by AFF3CT in floating point, BPSK over AWGN.
# Each point is [Eb/N0 in dB, frames, frame errors].
wimax-ldpc-2304-r12-layered-normalized-min-sum-i10:
  source: AFF3CT 3.0.2, float32, run for this set
  code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
  decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 10, scale: 0.875}
  points: [[1.5, 1840, 401], [1.75, 11984, 400], [2.0, 207072, 400], [2.25, 2221200, 210]]
wimax-ldpc-1152-r12-layered-sum-product-i15:
  source: AFF3CT 3.0.2, float32, run for this set
  code: {standard: wimax-ldpc, n: 1152, rate: 1/2}
  decoder: {algorithm: sum-product, schedule: layered, iterations: 15}
  points: [[1.25, 1628, 400], [1.5, 5042, 400], [1.75, 21393, 400], [2.0, 55075, 151]]
wifi-ldpc-1296-r12-layered-normalized-min-sum-i15:
  source: AFF3CT 3.0.2, float32, run for this set
  code: {standard: wifi-ldpc, n: 1296, rate: 1/2}
  decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 15, scale: 0.875}
  points: [[1.5, 4032, 400], [1.75, 24624, 400], [2.0, 241696, 400], [2.25, 3966512, 394]]
wifi-ldpc-1944-r56-layered-offset-min-sum-i10:
  source: AFF3CT 3.0.2, float32, run for this set
  code: {standard: wifi-ldpc, n: 1944, rate: 5/6}
  decoder: {algorithm: offset-min-sum, schedule: layered, iterations: 10, offset: 0.5}
  points: [[3.0, 832, 403], [3.25, 2320, 403], [3.5, 15728, 400], [3.75, 173216, 400]]
wimax-ldpc-576-r12-flooding-sum-product-i100:
  source: aff3ct/error_rate_references LDPC/AWGN/BPSK/BP_FLOODING/SPA/LDPC_N576_K288_flooding_SPA_i100_WiMAX.txt
  code: {standard: wimax-ldpc, n: 576, rate: 1/2}
  decoder: {algorithm: sum-product, schedule: flooding, iterations: 100}
  points: [[1.0, 287, 137], [1.5, 1094, 127], [2.0, 6282, 108], [2.5, 132680, 101]]
wifi-ldpc-648-r56-layered-min-sum-i10:
  source: aff3ct/error_rate_references LDPC/AWGN/BPSK/BP_HORIZONTAL_LAYERED/NMS/LDPC_N648_K540_hlayered_NMS_i10_Wi-Fi.txt
  code: {standard: wifi-ldpc, n: 648, rate: 5/6}
  decoder: {algorithm: min-sum, schedule: layered, iterations: 10}
  points: [[3.2, 272, 129], [3.6, 1160, 208], [4.0, 3496, 127], [4.4, 31568, 101], [4.8, 469712, 100]]

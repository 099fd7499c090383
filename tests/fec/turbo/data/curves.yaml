# Error counts of AFF3CT 3.0.2 in float32, and of aff3ct/error_rate_references for K = 6144.
# A point is Eb/N0 in dB, frames and frame errors.
lte-turbo-1440-max-log-map-i6:
  code: {standard: lte-turbo, k: 1440}
  decoder: {algorithm: max-log-map, iterations: 6, scale: 0.75, early_stop: none}
  points: [[0.5, 1456, 400], [0.75, 14912, 400], [1.0, 401280, 400], [1.25, 921472, 11]]
lte-turbo-1024-log-map-i6:
  code: {standard: lte-turbo, k: 1024}
  decoder: {algorithm: log-map, iterations: 6, scale: 1.0, early_stop: none}
  points: [[0.25, 889, 400], [0.5, 2972, 400], [0.75, 5054, 97]]
dvb-rcs-1504-r13-max-log-map-i8:
  code: {standard: dvb-rcs, k: 1504, rate: 1/3}
  decoder: {algorithm: max-log-map, iterations: 8, scale: 0.75, early_stop: none}
  points: [[0.4, 1058, 400], [0.6, 4316, 400], [0.8, 33942, 400]]
dvb-rcs-424-r12-max-log-map-i8:
  code: {standard: dvb-rcs, k: 424, rate: 1/2}
  decoder: {algorithm: max-log-map, iterations: 8, scale: 0.75, early_stop: none}
  points: [[1.0, 1658, 400], [1.5, 15439, 400], [2.0, 225595, 134]]
lte-turbo-6144-max-log-map-i6:
  code: {standard: lte-turbo, k: 6144}
  decoder: {algorithm: max-log-map, iterations: 6, scale: 0.75, early_stop: none}
  points: [[0.4, 1148, 644], [0.5, 2508, 555], [0.6, 13188, 507], [0.7, 128480, 500]]

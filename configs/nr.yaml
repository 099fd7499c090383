# One 5G NR code block with its CRC, on 16-QAM, at three rates. The standard's rule picks the graph.
seed: 1
code: {standard: nr-ldpc, k: 1024, crc: 16}
channel: {modulation: 16qam}
decoder: {algorithm: offset-min-sum, offset: 0.375, iterations: 15, early_stop: crc}
quantization: {llr_bits: 6, app_bits: 9, message_bits: 6, llr_step: 0.375}
ebn0_db: {from: 2.0, to: 7.0, step: 0.25}
until: {frame_errors: 100, max_frames: 5e4, min_fer: 2e-3}
vary:
  code.rate: [1/3, 1/2, 3/4]

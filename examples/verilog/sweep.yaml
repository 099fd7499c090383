# The decoder that layered_decoder.v implements with its default parameters.
code: {standard: wimax-ldpc, n: 576, rate: 1/2}
decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 10, scale: 0.875}
quantization: {llr_bits: 7, app_bits: 7, message_bits: 5, llr_step: 0.625}
ebn0_db: 2

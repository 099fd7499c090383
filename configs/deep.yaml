# One short code down to FER 1e-7.
# It takes 350 million frames, and may be stopped and resumed.
seed: 1
code: {standard: wifi-ldpc, n: 648, rate: 1/2}
decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 20, scale: 0.875}
quantization: {llr_bits: 6, app_bits: 8, message_bits: 6, llr_step: 0.5}
ebn0_db: {from: 1.25, to: 4.25, step: 0.5}
until: {frame_errors: 30, max_frames: 2e8}

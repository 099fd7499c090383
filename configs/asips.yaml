# What do more processors buy? DecASIP v2 with 2, 4 and 8 ASIPs, on an LDPC and a turbo code.
# Both codes are short enough for the memories of two ASIPs.
#   feclab hw configs/asips.yaml     cycles, throughput, area and efficiency, at once
#   feclab run configs/asips.yaml    the error rates too, and throughput against SNR
hardware: {architecture: decasip-v2}
until: {frame_errors: 100, max_frames: 50000}
vary:
  hardware.asips: [2, 4, 8]
curves:
  - label: LDPC
    code: {standard: wimax-ldpc, n: 768, rate: 1/2}
    ebn0_db: {from: 1.0, to: 3.0, step: 0.5}
  - label: turbo
    code: {standard: lte-turbo, k: 1440}
    ebn0_db: {from: 0.25, to: 1.25, step: 0.25}

# Condo and Masera 2011, the first row of Table II: WiMAX rate 1/2 on the 5x5 torus.
#   feclab hw configs/papers/condo2011-torus.yaml
code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
hardware: {architecture: noc-ldpc, shape: 5x5}
ebn0_db: [2.2, 2.4, 2.9]
until: {frame_errors: 100, max_frames: 1e5}
curves:
  - {label: METIS}
  - {label: random, hardware: {mapping: random}}
  - {label: METIS without waiting, hardware: {dependencies: ignore}}
vary:
  code.n: [576, 1632, 2304]

# Condo and Masera 2011, Table I and Figures 6 and 8: message stopping and the SAV early stop.
#   feclab run configs/papers/condo2011-stopping.yaml
#   feclab compare results/condo2011-stopping --ber 1e-5
code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
hardware: {architecture: noc-ldpc, shape: 3x3}
decoder: {early_stop: syndrome}
ebn0_db: {from: 2.0, to: 2.6, step: 0.2}
until: {frame_errors: 200, max_frames: 2e5}
curves:
  - {label: plain}
  - {label: SAV, decoder: {early_stop: sav}}
  - {label: stop at 16, decoder: {message_stop: 16}}
  - {label: stop at 12, decoder: {message_stop: 12}}
  - {label: stop at 10, decoder: {message_stop: 10}}
  - {label: stop at 8, decoder: {message_stop: 8}}

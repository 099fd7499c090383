# Condo et al. 2013, Tables VI to VIII: the three implementations.
#   feclab hw configs/papers/condo2013-table6.yaml
curves:
  - {label: A WiMAX turbo, code: {standard: wimax-turbo, k: 4800}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiMAX 1/2, code: {standard: wimax-ldpc, n: 2304, rate: 1/2}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiMAX 2/3A, code: {standard: wimax-ldpc, n: 2304, rate: 2/3A}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiMAX 3/4B, code: {standard: wimax-ldpc, n: 2304, rate: 3/4B}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiMAX 5/6, code: {standard: wimax-ldpc, n: 2304, rate: 5/6}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiFi 1/2, code: {standard: wifi-ldpc, n: 648, rate: 1/2}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiFi 2/3, code: {standard: wifi-ldpc, n: 1944, rate: 2/3}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiFi 3/4, code: {standard: wifi-ldpc, n: 1944, rate: 3/4}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: A WiFi 5/6, code: {standard: wifi-ldpc, n: 1944, rate: 5/6}, hardware: {file: architectures/condo2013-a.yaml}}
  - {label: B WiMAX turbo, code: {standard: wimax-turbo, k: 4800}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B LTE, code: {standard: lte-turbo, k: 6144}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiMAX 1/2, code: {standard: wimax-ldpc, n: 2304, rate: 1/2}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiMAX 2/3A, code: {standard: wimax-ldpc, n: 2304, rate: 2/3A}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiMAX 3/4B, code: {standard: wimax-ldpc, n: 2304, rate: 3/4B}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiMAX 5/6, code: {standard: wimax-ldpc, n: 2304, rate: 5/6}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiFi 1/2, code: {standard: wifi-ldpc, n: 648, rate: 1/2}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiFi 2/3, code: {standard: wifi-ldpc, n: 1944, rate: 2/3}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiFi 3/4, code: {standard: wifi-ldpc, n: 1944, rate: 3/4}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: B WiFi 5/6, code: {standard: wifi-ldpc, n: 1944, rate: 5/6}, hardware: {file: architectures/condo2013-b.yaml}}
  - {label: C WiMAX turbo, code: {standard: wimax-turbo, k: 4800}, hardware: {file: architectures/condo2013-c.yaml}}
  - {label: C LTE, code: {standard: lte-turbo, k: 6144}, hardware: {file: architectures/condo2013-c.yaml}}
  - {label: C WiMAX 1/2, code: {standard: wimax-ldpc, n: 2304, rate: 1/2}, hardware: {file: architectures/condo2013-c.yaml}}
  - {label: C WiMAX 5/6, code: {standard: wimax-ldpc, n: 2304, rate: 5/6}, hardware: {file: architectures/condo2013-c.yaml}}

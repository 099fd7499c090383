# The four kinds of schedule, for `feclab hw --gantt`.
curves:
  - label: layered, WiMAX 2304, rate 1/2
    code: {standard: wimax-ldpc, n: 2304, rate: 1/2}
    hardware: {architecture: layered}
  - label: DecASIP v2, WiFi 648, rate 3/4
    code: {standard: wifi-ldpc, n: 648, rate: 3/4}
    hardware: {architecture: decasip-v2}
  - label: DecASIP v1, LTE 1440
    code: {standard: lte-turbo, k: 1440}
    hardware: {architecture: decasip-v1}
  - label: TDecASIP, LTE 1440
    code: {standard: lte-turbo, k: 1440}
    hardware: {architecture: tdecasip}

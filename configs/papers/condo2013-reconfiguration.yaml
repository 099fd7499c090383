# Condo et al. 2013, Table IV: switches within and between standards, on 22 nodes.
#   feclab hw configs/papers/condo2013-reconfiguration.yaml --reconfigure
hardware: {architecture: noc-multimode}
curves:
  - {label: WiMAX LDPC 576, code: {standard: wimax-ldpc, n: 576, rate: 1/2}}
  - {label: WiMAX LDPC 1440, code: {standard: wimax-ldpc, n: 1440, rate: 2/3A}}
  - {label: WiMAX LDPC 2304, code: {standard: wimax-ldpc, n: 2304, rate: 3/4B}}
  - {label: WiFi 648, code: {standard: wifi-ldpc, n: 648, rate: 1/2}}
  - {label: WiFi 1944, code: {standard: wifi-ldpc, n: 1944, rate: 5/6}}
  - {label: CMMB 1/2, code: {standard: cmmb, rate: 1/2}}
  - {label: CMMB 3/4, code: {standard: cmmb, rate: 3/4}}
  - {label: DTMB 0.4, code: {standard: dtmb, rate: 0.4}}
  - {label: DTMB 0.8, code: {standard: dtmb, rate: 0.8}}
  - {label: WiMAX turbo 48, code: {standard: wimax-turbo, k: 48}}
  - {label: WiMAX turbo 480, code: {standard: wimax-turbo, k: 480}}
  - {label: WiMAX turbo 1920, code: {standard: wimax-turbo, k: 1920}}
  - {label: WiMAX turbo 4800, code: {standard: wimax-turbo, k: 4800}}
  - {label: DVB-RCS 96, code: {standard: dvb-rcs, k: 96}}
  - {label: DVB-RCS 848, code: {standard: dvb-rcs, k: 848}}
  - {label: DVB-RCS 1728, code: {standard: dvb-rcs, k: 1728}}
  - {label: HomePlug AV 128, code: {standard: homeplug-av, k: 128}}
  - {label: HomePlug AV 1088, code: {standard: homeplug-av, k: 1088}}
  - {label: HomePlug AV 4160, code: {standard: homeplug-av, k: 4160}}
  - {label: LTE 40, code: {standard: lte-turbo, k: 40}}
  - {label: LTE 512, code: {standard: lte-turbo, k: 512}}
  - {label: LTE 2048, code: {standard: lte-turbo, k: 2048}}
  - {label: LTE 4096, code: {standard: lte-turbo, k: 4096}}
  - {label: LTE 5120, code: {standard: lte-turbo, k: 5120}}
  - {label: LTE 6144, code: {standard: lte-turbo, k: 6144}}

# Martina et al. 2011, Table 4: a circular-shift interleaver, longer than any standard has.
#   feclab hw configs/papers/martina2011-table4.yaml
code: {standard: umts-turbo, k: 5114}
hardware:
  architecture: noc-turbo
  interleaver: circular-shift
  interleaver_size: 24576
  siso_latency: 48
curves:
  - {label: ring, hardware: {topology: ring}}
  - {label: honeycomb, hardware: {topology: honeycomb}}
  - {label: torus, hardware: {topology: torus}}
  - {label: Kautz 2, hardware: {topology: kautz, degree: 2}}
  - {label: Kautz 3, hardware: {topology: kautz, degree: 3}}
  - {label: Kautz 4, hardware: {topology: kautz, degree: 4}}
vary:
  hardware.injection_rate: [1, 1/2, 1/3]
  hardware.routing: [ssp-rr, ssp-fl, asp-ft]
  hardware.nodes: [8, 16, 32, 64]

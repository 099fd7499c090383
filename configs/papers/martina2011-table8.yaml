# Martina et al. 2011, Tables 2 and 8: indirect and direct networks of size 16.
#   feclab hw configs/papers/martina2011-table8.yaml --out results/martina2011-table8
code: {standard: umts-turbo, k: 5114}
hardware: {architecture: noc-turbo}
curves:
  - {label: butterfly, hardware: {topology: butterfly, ports: 16, clock_mhz: 345, injection_rate: 0.2}}
  - {label: Benes, hardware: {topology: benes, ports: 16, clock_mhz: 381, injection_rate: 0.2}}
  - {label: torus, hardware: {topology: torus, nodes: 16, routing: asp-ft}}
  - {label: Kautz, hardware: {topology: kautz, nodes: 16, degree: 4, routing: asp-ft}}

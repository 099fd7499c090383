# Martina et al. 2011, Figure 9: throughput and area against nodes, at full injection rate.
#   feclab hw configs/papers/martina2011-figure9.yaml --out results/martina2011-figure9
code: {standard: umts-turbo, k: 5114}
hardware: {architecture: noc-turbo, routing: asp-ft}
vary:
  hardware.topology: [ring, honeycomb, torus, kautz]
  hardware.degree: [2, 3, 4]
  hardware.nodes: [8, 16, 32, 64]

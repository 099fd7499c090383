# C. Condo, M. Martina, G. Masera, "VLSI implementation of a multi-mode turbo/LDPC decoder
# architecture", IEEE Trans. Circuits and Systems I 60(6), 2013. docs/noc.md describes the keys.
architecture: noc-multimode
title: NoC multi-mode decoder
clock_mhz: {ldpc: 200, turbo: 170}   # of the cores; one number sets both
topology: kautz                      # 22 nodes of degree 3 with ssp-fl, unless those keys are given
mapping: metis
dependencies: wait
cycles_per_step: 3

# Reconfiguration, as chosen in section V.
buses: 5
buffer_words: 1771
max_dropped_iterations: 3
max_earlier_frames: 2
channel_change_hz: 155               # 70 km/h at 2.4 GHz

# The paper gives the word lengths, the iterations and the shortest window, but no scale or step.
# A finer step gains a little at rate 1/2, but raises the error floor of the high rates.
ldpc:
  decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 10, scale: 0.8}
  quantization: {llr_bits: 6, message_bits: 5, llr_step: 1, scale_rounding: nearest}
turbo:
  decoder: {iterations: 8, window: 20, extrinsic: bit}
  quantization: {llr_bits: 4, extrinsic_bits: 6}

# Inputs from Table VIII, after layout at 90 nm. The shares are those of implementation A.
# A code takes the first layout that holds it, among those with the nearest number of nodes.
synthesis:
  source: Condo et al. 2013, Table VIII
  technology_nm: 90
  memory_share: 0.53
  network_share: 0.21
  layouts:
    A: {nodes: 22, most_edges: 8448, most_steps: 2400, area_mm2: 2.75, noc_clock_mhz: 300,
        ldpc: {clock_mhz: 200, power_mw: 87.8}, turbo: {clock_mhz: 170, power_mw: 101.5}}
    B: {nodes: 35, most_edges: 8448, most_steps: 6144, area_mm2: 4.87, noc_clock_mhz: 780,
        ldpc: {clock_mhz: 520, power_mw: 331.6}, turbo: {clock_mhz: 200, power_mw: 183.2}}
    C: {nodes: 22, most_edges: 37592, most_steps: 6144, area_mm2: 3.42, noc_clock_mhz: 300,
        ldpc: {clock_mhz: 200, power_mw: 118.6}, turbo: {clock_mhz: 170, power_mw: 121.6}}

# C. Condo, G. Masera, "A flexible NoC-based LDPC code decoder implementation and bandwidth
# reduction methods", DASIP 2011. docs/noc.md describes the keys.
architecture: noc-ldpc
title: NoC LDPC decoder
clock_mhz: 300
topology: torus               # 5x5 with o1turn, unless nodes, shape or routing are given
mapping: metis
dependencies: wait

# The paper gives the 8 bits, but no scale, step or rounding.
ldpc:
  decoder: {algorithm: normalized-min-sum, schedule: layered, iterations: 10, scale: 0.8}
  quantization: {llr_bits: 8, message_bits: 8, llr_step: 0.25}

# Inputs, at 130 nm. The chips hold every WiMAX code.
synthesis:
  source: Condo and Masera 2011, Table II
  word_bits: 8
  most_edges: 8448
  mean_iterations: {576: 2.9, 1632: 4.9, 2304: 6.1}
  chips:
    - {shape: 5x5, message_stop: false, sav: false, area_mm2: 4.72,
       frame_energy_uj: {576: 1.14, 1632: 4.98, 2304: 8.28}}
    - {shape: 5x5, message_stop: false, sav: true, area_mm2: 5.49,
       frame_energy_uj: {576: 0.93, 1632: 4.44, 2304: 7.59}}
    - {shape: 6x3, message_stop: true, sav: true, area_mm2: 4.20,
       frame_energy_uj: {576: 0.56, 1632: 3.26, 2304: 5.32}}
    - {shape: 4x4, message_stop: true, sav: true, area_mm2: 3.61,
       frame_energy_uj: {576: 0.68, 1632: 3.57, 2304: 6.69}}
    - {shape: 3x3, message_stop: true, sav: true, area_mm2: 2.68,
       frame_energy_uj: {576: 0.49, 1632: 2.84, 2304: 4.81}}
  # Fitted: what the five chips have for each node beyond their memories and network.
  core_logic_mm2: 0.1

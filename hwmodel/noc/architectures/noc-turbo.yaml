# M. Martina, G. Masera, H. Moussa, A. Baghdadi, "On chip interconnects for multiprocessor turbo
# decoding architectures", Microprocessors and Microsystems 35(2), 2011.
# docs/noc.md describes the keys.
architecture: noc-turbo
title: NoC turbo decoder
clock_mhz: 200                # of the network
topology: kautz               # 16 nodes of degree 4 with ssp-fl, unless those keys are given

# The paper gives the iterations and the 8-bit messages. The window follows from its Table 3.
turbo:
  decoder: {iterations: 8, window: 40}
  quantization: {llr_bits: 6, extrinsic_bits: 8}

# Inputs from Table 5: one network node at 130 nm and 200 MHz, at injection rates 1/3, 1/2 and 1.
node_power_mw:
  ring 2: {ssp-rr: [5.44, 6.09, 8.02], ssp-fl: [5.41, 5.81, 6.17], asp-ft: [7.13, 7.53, 7.87]}
  kautz 2: {ssp-rr: [3.67, 5.42, 7.71], ssp-fl: [3.11, 4.73, 6.79], asp-ft: [4.83, 6.45, 8.49]}
  honeycomb 3: {ssp-rr: [3.75, 5.11, 7.43], ssp-fl: [3.53, 4.69, 6.98], asp-ft: [5.46, 6.27, 8.62]}
  kautz 3: {ssp-rr: [3.33, 3.88, 6.37], ssp-fl: [3.26, 3.59, 6.23], asp-ft: [5.37, 5.67, 8.16]}
  torus 4: {ssp-rr: [4.33, 5.14, 7.16], ssp-fl: [4.38, 5.02, 6.92], asp-ft: [6.60, 6.91, 8.46]}
  kautz 4: {ssp-rr: [4.10, 4.44, 5.94], ssp-fl: [4.23, 4.51, 5.87], asp-ft: [6.67, 6.91, 8.16]}

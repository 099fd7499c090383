# Implementation C of Condo, Martina and Masera (2013), section VIII:
# A with larger memories, for CMMB, DTMB and LTE.
# Keys that are absent here keep the values of noc-multimode.
architecture: noc-multimode
title: Condo 2013 C
layout: C
topology: kautz
nodes: 22
degree: 3
routing: ssp-fl
clock_mhz: {ldpc: 200, turbo: 170}
noc_clock_mhz: 300
buses: 5

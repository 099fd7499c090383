# Implementation B of Condo, Martina and Masera (2013), section VIII:
# A's standards, and WiFi and LTE at full speed.
# Keys that are absent here keep the values of noc-multimode.
architecture: noc-multimode
title: Condo 2013 B
layout: B
topology: kautz
nodes: 35
degree: 3
routing: ssp-fl
clock_mhz: {ldpc: 520, turbo: 200}
noc_clock_mhz: 780
buses: 8

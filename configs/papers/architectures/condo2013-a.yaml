# Implementation A of Condo, Martina and Masera (2013), section VIII:
# WiMAX, HomePlug AV and DVB-RCS; it holds the WiFi codes too.
# Keys that are absent here keep the values of noc-multimode.
architecture: noc-multimode
title: Condo 2013 A
layout: A
topology: kautz
nodes: 22
degree: 3
routing: ssp-fl
clock_mhz: {ldpc: 200, turbo: 170}
noc_clock_mhz: 300
buses: 5

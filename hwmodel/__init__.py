"""Hardware models of channel decoders: schedules, cycles, memories, area and efficiency.

Users reach them through a sweep's `hardware` section and `feclab hw`. Nothing here is exported.
"""

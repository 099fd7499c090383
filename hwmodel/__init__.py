"""Hardware models of channel decoders: schedules, cycles, memories, area and efficiency."""

"""What `feclab hw` adds for networks-on-chip: their tables and pictures, and reconfiguration."""

"""What a run shows and writes: progress, the CSV and the plot."""

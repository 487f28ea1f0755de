"""From sums to verdicts."""

"""Who gets into an experiment, and into which variant."""

"""What several adapters share, and entrypoints too."""

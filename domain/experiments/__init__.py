"""What an experiment is, and how it may be written and changed."""

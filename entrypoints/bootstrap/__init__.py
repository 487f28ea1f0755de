"""From the environment to a running process."""

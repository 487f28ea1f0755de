"""Ways in: HTTP, the queue and the command line. They decode, call a use case, and encode."""

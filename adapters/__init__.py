"""One folder per technology. Each speaks to the ports and to its own driver, never to another."""

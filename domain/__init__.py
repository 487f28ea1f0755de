"""Pure rules and the ports: no I/O, clock or randomness."""

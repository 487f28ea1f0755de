"""Use cases over the ports. No driver, web framework or container is known here."""

"""What keeps a plug-in working that lacks some of today's ports. Only the wiring imports it."""

"""The JSON API: each controller, with the shapes of its requests and replies."""

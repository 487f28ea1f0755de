"""A user's first contact: their state, their backfill and their purchases."""

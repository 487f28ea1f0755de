"""The cache keys of enrollment, which an earlier system may share with us."""

from datetime import timedelta

ENROLLED_KEY = "experiment:enrolled:"
LOADED_KEY = "loaded_users:"
LOADED_TTL = timedelta(days=7)
HANDLED_KEY = "idempotency:"
HANDLED_TTL = timedelta(hours=24)

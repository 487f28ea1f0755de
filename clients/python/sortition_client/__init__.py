"""A client for Sortition. The OpenFeature provider is in `sortition_client.openfeature`."""

from sortition_client.answers import Answer
from sortition_client.client import Sortition
from sortition_client.outbox import Dropped

__all__ = ["Answer", "Dropped", "Sortition"]
__version__ = "0.3.0"

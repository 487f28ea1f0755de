"""A client for Sortition. The OpenFeature provider is in `sortition_client.openfeature`."""

from sortition_client.anonymous_ids import anonymous_id_for
from sortition_client.async_client import AsyncSortition
from sortition_client.cache import Answer
from sortition_client.client import Sortition
from sortition_client.outbox import Dropped
from sortition_client.tokens import user_token

__all__ = ["Answer", "AsyncSortition", "Dropped", "Sortition", "anonymous_id_for", "user_token"]
__version__ = "0.3.0"

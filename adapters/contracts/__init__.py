"""What every adapter of a port must do, as pytest classes. Install `sortition[contracts]`.

Subclass one under a name that starts with `Test`, and give it the fixtures that its docstring
names. Each fixture must start empty.
"""

import pytest

pytest.register_assert_rewrite(
    *(
        f"{__name__}.{name}"
        for name in ("cache", "conversions", "events", "purchases", "queue", "store")
    )
)

from adapters.contracts.cache import (  # noqa: E402
    AssignmentCacheContract,
    KeyCacheContract,
    RateLimiterContract,
)
from adapters.contracts.conversions import ConversionStoreContract  # noqa: E402
from adapters.contracts.events import EventStoreContract  # noqa: E402
from adapters.contracts.purchases import (  # noqa: E402
    CodecContract,
    FlagContract,
    GraphContract,
    HistoryContract,
    StreamContract,
)
from adapters.contracts.queue import QueueContract  # noqa: E402
from adapters.contracts.store import (  # noqa: E402
    AssignmentStoreContract,
    EnrollmentStoreContract,
    ExperimentStoreContract,
)

__all__ = [
    "AssignmentCacheContract",
    "AssignmentStoreContract",
    "CodecContract",
    "ConversionStoreContract",
    "EnrollmentStoreContract",
    "EventStoreContract",
    "ExperimentStoreContract",
    "FlagContract",
    "GraphContract",
    "HistoryContract",
    "KeyCacheContract",
    "QueueContract",
    "RateLimiterContract",
    "StreamContract",
]

"""What every adapter of a port must do, as pytest classes. Install `sortition[contracts]`.

Subclass one under a name that starts with `Test`, and give it the fixtures that its docstring
names. Each fixture must start empty.
"""

import pytest

_SUITES = (
    "cache",
    "conversions",
    "erasure",
    "events",
    "extended_metrics",
    "flags",
    "identities",
    "metrics",
    "over_time",
    "purchases",
    "queue",
    "results",
    "store",
    "tracked",
)
pytest.register_assert_rewrite(*(f"{__name__}.{name}" for name in _SUITES))

from adapters.contracts.cache import (  # noqa: E402
    AssignmentCacheContract,
    KeyCacheContract,
    RateLimiterContract,
    TokenBucketsContract,
)
from adapters.contracts.conversions import ConversionStoreContract  # noqa: E402
from adapters.contracts.erasure import (  # noqa: E402
    ErasableAnalysisContract,
    ErasableCacheContract,
    ErasableEventsContract,
    ErasableGraphContract,
    ErasableQueueContract,
    ErasableStoreContract,
    PendingErasuresContract,
)
from adapters.contracts.events import EventStoreContract  # noqa: E402
from adapters.contracts.extended_metrics import ExtendedMetricsContract  # noqa: E402
from adapters.contracts.flags import FlagStoreContract  # noqa: E402
from adapters.contracts.identities import IdentitiesContract  # noqa: E402
from adapters.contracts.metrics import MetricStoreContract  # noqa: E402
from adapters.contracts.over_time import (  # noqa: E402
    ConversionsOverTimeContract,
    SumsOverTimeContract,
)
from adapters.contracts.purchases import (  # noqa: E402
    CodecContract,
    FlagContract,
    GraphContract,
    HistoryContract,
    StreamContract,
)
from adapters.contracts.queue import QueueContract  # noqa: E402
from adapters.contracts.results import (  # noqa: E402
    AnalysisAttemptsContract,
    ChartStoreContract,
    CompletionDecisionsContract,
    InputChangesContract,
    LatestResultsContract,
    LeasesContract,
    ResultStoreContract,
    RetentionStoreContract,
    SampleRatioStoreContract,
)
from adapters.contracts.store import (  # noqa: E402
    AssignmentStoreContract,
    EnrollmentStoreContract,
    ExperimentStoreContract,
    KeyOrderContract,
)
from adapters.contracts.tracked import (  # noqa: E402
    ActiveUnitsContract,
    EventCatalogContract,
    ExpiringEventsContract,
    RankedEventNamesContract,
    TrackedEventsContract,
)

__all__ = [
    "ActiveUnitsContract",
    "AnalysisAttemptsContract",
    "AssignmentCacheContract",
    "AssignmentStoreContract",
    "ChartStoreContract",
    "CodecContract",
    "CompletionDecisionsContract",
    "ConversionStoreContract",
    "ConversionsOverTimeContract",
    "EnrollmentStoreContract",
    "ErasableAnalysisContract",
    "ErasableCacheContract",
    "ErasableEventsContract",
    "ErasableGraphContract",
    "ErasableQueueContract",
    "ErasableStoreContract",
    "EventCatalogContract",
    "EventStoreContract",
    "ExperimentStoreContract",
    "ExpiringEventsContract",
    "ExtendedMetricsContract",
    "FlagContract",
    "FlagStoreContract",
    "GraphContract",
    "HistoryContract",
    "IdentitiesContract",
    "InputChangesContract",
    "KeyCacheContract",
    "KeyOrderContract",
    "LatestResultsContract",
    "LeasesContract",
    "MetricStoreContract",
    "PendingErasuresContract",
    "QueueContract",
    "RankedEventNamesContract",
    "RateLimiterContract",
    "ResultStoreContract",
    "RetentionStoreContract",
    "SampleRatioStoreContract",
    "StreamContract",
    "SumsOverTimeContract",
    "TokenBucketsContract",
    "TrackedEventsContract",
]

"""Every instrument that the service reports."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, eq=False)
class Metric:
    """Prometheus shows the name with `_` for `.`. `values` are those of a lone label, if fixed."""

    name: str
    kind: Literal["counter", "gauge", "histogram"]
    help: str
    labels: tuple[str, ...] = ()
    values: tuple[str, ...] = ()

    @property
    def start_at_zero(self) -> list[tuple[str, ...]]:
        if self.kind != "counter":
            return []
        return [(value,) for value in self.values] if self.labels else [()]


# Stands for every name that a caller made up, so that callers cannot create series.
UNKNOWN = "_unknown"

HTTP_REQUESTS = Metric("http_requests_total", "counter", "Replies sent", ("route", "status"))
ASSIGNMENT_REQUESTS = Metric(
    "assignment_requests_total", "counter", "Experiments asked for", ("status", "experiment")
)
ASSIGNMENT_LATENCY = Metric(
    "assignment_latency_seconds", "histogram", "Time to decide a request", ("experiment",)
)
NEW_ASSIGNMENTS = Metric("new_assignments_total", "counter", "Units assigned", ("experiment",))
CACHE_HITS = Metric("cache_hits_total", "counter", "Assignments found in the cache")
CACHE_MISSES = Metric("cache_misses_total", "counter", "Assignments not found in the cache")
CONFIGS_PARSED = Metric("config_parse_total", "counter", "Stored configs parsed")
LEGACY_CONFIGS = Metric("config_parse_legacy_total", "counter", "Configs in the legacy form")
CONFIG_PARSE_ERRORS = Metric(
    "config_parse_errors_total", "counter", "Stored configs in no known form"
)
CONFIG_VALIDATION_ERRORS = Metric(
    "config_validation_errors_total", "counter", "Stored configs with a faulty field"
)
CONFIG_PARSE_DURATION = Metric(
    "config_parse_duration_seconds", "histogram", "Time to parse and validate a config"
)
BROKEN_CONFIGS = Metric("broken_configs", "gauge", "Variants now served with a config_error")
ENROLL_CALLS = Metric(
    "consumer_graph.enroll.total",
    "counter",
    "Enroll calls",
    ("status",),
    (
        "enrolled",
        "existing",
        "refused",
        "error_check",
        "error_set",
        "error_sqs",
        "error_rollback_failed",
    ),
)
ENROLLED_USERS = Metric("enrolled_users", "gauge", "Users in each state", ("state",))
QUEUE_DEPTH = Metric("backfill_queue_depth", "gauge", "Backfill requests", ("state",))
OLDEST_BACKFILL = Metric(
    "backfill_oldest_wait_seconds", "gauge", "Age of the oldest enrollment that is not loaded"
)
BACKFILLS = Metric(
    "backfills_total",
    "counter",
    "Backfill deliveries",
    ("outcome",),
    ("loaded", "skipped", "held", "retried", "dead_lettered"),
)
GRAPH_WRITES = Metric("graph_writes_total", "counter", "Receipts sent to the graph", ("source",))
STREAM_EVENTS = Metric("stream_events_total", "counter", "Stream events", ("source", "outcome"))
STREAM_POLLS = Metric(
    "stream_polls_total", "counter", "Polls that were dealt with, empty ones too", ("source",)
)
STREAM_EVENTS_LOST = Metric(
    "stream_events_lost_total", "counter", "Events that were removed unread", ("source",)
)
STREAM_EVENTS_UNCHECKED = Metric(
    "stream_events_dropped_without_cache_total",
    "counter",
    "Events dropped on the store's word alone, while the cache was down",
    ("source",),
)
CONSUMER_LAG = Metric("consumer_lag", "gauge", "Stream events not yet committed", ("source",))
EVENTS_RECORDED = Metric(
    "events_recorded_total", "counter", "Events stored", ("kind", "experiment")
)
EVENTS_DEDUPLICATED = Metric(
    "events_deduplicated_total", "counter", "Events seen before", ("kind", "experiment")
)
MISMATCH = Metric(
    "sample_ratio_mismatch", "gauge", "1 if the split is not the planned one", ("experiment",)
)
DEPENDENCY_UP = Metric("dependency_up", "gauge", "1 if it can do its job", ("dependency",))

ALL = [value for value in list(globals().values()) if isinstance(value, Metric)]

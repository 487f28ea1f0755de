"""What the use cases and the entrypoints report. A metric is what an experiment measures."""

from collections.abc import Collection
from typing import Protocol

from domain.ports import Instrument, Telemetry

# Stands for every name that a caller made up, and every archived experiment, so that
# neither makes series.
UNKNOWN = "_unknown"

HTTP_REQUESTS = Instrument(
    "http_requests_total",
    "counter",
    "HTTP responses sent, by route and status code",
    ("route", "status"),
)
ASSIGNMENT_REQUESTS = Instrument(
    "assignment_requests_total",
    "counter",
    "Experiments named in assignment requests, by result",
    ("status", "experiment"),
)
ASSIGNMENT_LATENCY = Instrument(
    "assignment_latency_seconds",
    "histogram",
    "Seconds taken to answer an assignment request",
    ("experiment",),
)
NEW_ASSIGNMENTS = Instrument(
    "new_assignments_total",
    "counter",
    "Units that were assigned a variant for the first time",
    ("experiment",),
)
CACHE_HITS = Instrument("cache_hits_total", "counter", "Assignments found in the cache")
CACHE_MISSES = Instrument("cache_misses_total", "counter", "Assignments not found in the cache")
CONFIGS_PARSED = Instrument("config_parse_total", "counter", "Stored configs parsed")
LEGACY_CONFIGS = Instrument(
    "config_parse_legacy_total", "counter", "Stored configs parsed that are in the legacy format"
)
CONFIG_PARSE_ERRORS = Instrument(
    "config_parse_errors_total", "counter", "Stored configs that could not be parsed"
)
CONFIG_VALIDATION_ERRORS = Instrument(
    "config_validation_errors_total", "counter", "Stored configs with an invalid field"
)
CONFIG_PARSE_DURATION = Instrument(
    "config_parse_duration_seconds", "histogram", "Time to parse and validate a config"
)
BROKEN_CONFIGS = Instrument("broken_configs", "gauge", "Variants now served with a config_error")
ENROLL_CALLS = Instrument(
    "consumer_graph.enroll.total",
    "counter",
    "Calls to the enroll route, by result",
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
ENROLLED_USERS = Instrument("enrolled_users", "gauge", "Users in each enrollment state", ("state",))
QUEUE_DEPTH = Instrument(
    "backfill_queue_depth", "gauge", "Backfill requests in the queue, by state", ("state",)
)
OLDEST_BACKFILL = Instrument(
    "backfill_oldest_wait_seconds",
    "gauge",
    "Seconds that the oldest enrollment has waited for its backfill",
)
BACKFILLS = Instrument(
    "backfills_total",
    "counter",
    "Backfill requests received from the queue, by outcome",
    ("outcome",),
    ("loaded", "skipped", "held", "retried", "dead_lettered"),
)
GRAPH_WRITES = Instrument(
    "graph_writes_total", "counter", "Receipts sent to the purchase graph", ("source",)
)
STREAM_EVENTS = Instrument(
    "stream_events_total",
    "counter",
    "Events read from the purchase stream, by outcome",
    ("source", "outcome"),
)
STREAM_POLLS = Instrument(
    "stream_polls_total",
    "counter",
    "Completed polls of the purchase stream, including empty ones",
    ("source",),
)
STREAM_EVENTS_UNCHECKED = Instrument(
    "stream_events_dropped_without_cache_total",
    "counter",
    "Stream events dropped while the cache was down, because the store had no enrollment",
    ("source",),
)
CONSUMER_LAG = Instrument("consumer_lag", "gauge", "Stream events not yet committed", ("source",))
EVENTS_RECORDED = Instrument(
    "events_recorded_total", "counter", "Exposures and conversions stored", ("kind", "experiment")
)
EVENTS_DEDUPLICATED = Instrument(
    "events_deduplicated_total",
    "counter",
    "Exposures and conversions ignored as duplicates",
    ("kind", "experiment"),
)
TRACKED_ITEMS = Instrument(
    "tracked_items_total",
    "counter",
    "Items sent to /api/v1/events or in the Segment format, by outcome",
    ("outcome",),
)
MISMATCH = Instrument(
    "sample_ratio_mismatch",
    "gauge",
    "1 if the experiment has a proven sample ratio mismatch",
    ("experiment",),
)
GUARDRAIL_PAUSED = Instrument(
    "guardrail_paused",
    "gauge",
    "1 while this guardrail metric has the experiment paused",
    ("experiment", "metric"),
)
ANALYSES = Instrument(
    "analyses_total", "counter", "Analyses run by workers, by outcome", ("outcome",)
)
DEPENDENCY_UP = Instrument(
    "dependency_up",
    "gauge",
    "1 if the dependency is reachable and usable, otherwise 0",
    ("dependency",),
)

ALL = [value for value in list(globals().values()) if isinstance(value, Instrument)]


class Series(Telemetry, Protocol):
    """Record the instruments' values, and drop the series that are no longer needed."""

    def forget(self, label: str, values: Collection[str]) -> None:
        """Drop every series in which this label has one of these values."""

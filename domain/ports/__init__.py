"""All that a plug-in needs: the ports, and the types, errors and rules that they speak of."""

from domain.aggregates import Aggregates, Converters, DailyExposures, Scope, UnitCount
from domain.enrollment import Enrollment, State, Switch
from domain.entry import Served
from domain.errors import BadData, Invalid, Misconfigured, Unavailable
from domain.events import Conversion, Exposure, MetricTotal, Totals, check_metric_limit, seen_again
from domain.experiment import Assignment, AuditEntry, Change, Experiment
from domain.ports.cache import AssignmentCache, KeyCache, RateLimiter
from domain.ports.purchases import (
    INGESTION_FLAG,
    SOURCES,
    Codec,
    Flag,
    Graph,
    History,
    Source,
    Stream,
)
from domain.ports.queue import Delivery, Depth, Queue
from domain.ports.store import AssignmentStore, Decide, EnrollmentStore, EventStore, ExperimentStore
from domain.ports.support import Clock, Distributions, Labels, Telemetry
from domain.purchases import (
    HistoryPage,
    Item,
    Line,
    Product,
    Purchase,
    Purchases,
    Receipt,
    lines_of,
)

__all__ = [
    "INGESTION_FLAG",
    "SOURCES",
    "Aggregates",
    "Assignment",
    "AssignmentCache",
    "AssignmentStore",
    "AuditEntry",
    "BadData",
    "Change",
    "Clock",
    "Codec",
    "Conversion",
    "Converters",
    "DailyExposures",
    "Decide",
    "Delivery",
    "Depth",
    "Distributions",
    "Enrollment",
    "EnrollmentStore",
    "EventStore",
    "Experiment",
    "ExperimentStore",
    "Exposure",
    "Flag",
    "Graph",
    "History",
    "HistoryPage",
    "Invalid",
    "Item",
    "KeyCache",
    "Labels",
    "Line",
    "MetricTotal",
    "Misconfigured",
    "Product",
    "Purchase",
    "Purchases",
    "Queue",
    "RateLimiter",
    "Receipt",
    "Scope",
    "Served",
    "Source",
    "State",
    "Stream",
    "Switch",
    "Telemetry",
    "Totals",
    "Unavailable",
    "UnitCount",
    "check_metric_limit",
    "lines_of",
    "seen_again",
]

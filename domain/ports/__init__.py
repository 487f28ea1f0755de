"""All that a plug-in needs: the ports, and the types, errors and rules that they speak of."""

from domain.analysis.aggregates import Aggregates, Converters, DailyExposures, Scope, UnitCount
from domain.analysis.distributions import Distributions
from domain.assignment.entry import Assignment, Served
from domain.enrollment.purchases import (
    HistoryPage,
    Item,
    Line,
    Product,
    Purchase,
    Purchases,
    Receipt,
    lines_of,
)
from domain.enrollment.states import Enrollment, State, Switch
from domain.errors import BadData, Fault, Invalid, Misconfigured, Unavailable, Unusable
from domain.experiments.conditions import Condition, Operator
from domain.experiments.configs import ConfigFormat
from domain.experiments.experiment import (
    AuditEntry,
    Change,
    Definition,
    Difference,
    Experiment,
    FlagType,
    Layer,
    Lifetime,
    Period,
    Status,
    Variant,
)
from domain.measurement.events import (
    Conversion,
    Exposure,
    MetricTotal,
    Totals,
    check_metric_limit,
    seen_again,
)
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
from domain.ports.support import Clock, Instrument, Labels, Telemetry
from domain.ports.upkeep import HealthCheck, Schema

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
    "Condition",
    "ConfigFormat",
    "Conversion",
    "Converters",
    "DailyExposures",
    "Decide",
    "Definition",
    "Delivery",
    "Depth",
    "Difference",
    "Distributions",
    "Enrollment",
    "EnrollmentStore",
    "EventStore",
    "Experiment",
    "ExperimentStore",
    "Exposure",
    "Fault",
    "Flag",
    "FlagType",
    "Graph",
    "HealthCheck",
    "History",
    "HistoryPage",
    "Instrument",
    "Invalid",
    "Item",
    "KeyCache",
    "Labels",
    "Layer",
    "Lifetime",
    "Line",
    "MetricTotal",
    "Misconfigured",
    "Operator",
    "Period",
    "Product",
    "Purchase",
    "Purchases",
    "Queue",
    "RateLimiter",
    "Receipt",
    "Schema",
    "Scope",
    "Served",
    "Source",
    "State",
    "Status",
    "Stream",
    "Switch",
    "Telemetry",
    "Totals",
    "Unavailable",
    "UnitCount",
    "Unusable",
    "Variant",
    "check_metric_limit",
    "lines_of",
    "seen_again",
]

"""The one place where adapters and use cases are put together."""

import logging
from collections.abc import Iterator, Mapping
from datetime import timedelta
from difflib import get_close_matches
from typing import Any

from dishka import (
    AnyOf,
    AsyncContainer,
    Provider,
    Scope,
    make_async_container,
    provide,
    provide_all,
)
from dishka.exceptions import GraphMissingFactoryError
from msgspec import Struct

from adapters.compat.provider import around_adapters
from adapters.scipy.distributions import ScipyDistributions
from adapters.support import settings as built_in
from adapters.support.instances import provider_of
from adapters.support.load_requests import QueuedLoadRequests
from adapters.system.clock import SystemClock
from adapters.telemetry.prometheus import PrometheusText
from adapters.telemetry.tallies import Tallies
from application import instruments
from application.analysis.advance_rollout import AdvanceRollout
from application.analysis.analyse import Analyse
from application.analysis.change_tracker import ChangeTracker
from application.analysis.draw_charts import DrawCharts
from application.analysis.expire_events import ExpireEvents, ExpireEventsPolicy
from application.analysis.get_results import GetResults
from application.analysis.list_units import ListUnits
from application.analysis.monitor_sample_ratio import MonitorSampleRatio, MonitorSampleRatioPolicy
from application.analysis.plan_experiment import PlanExperiment
from application.analysis.prepare_analysis import PrepareAnalysis
from application.analysis.record_completions import RecordCompletions
from application.analysis.refresh_charts import RefreshCharts
from application.analysis.refresh_results import RefreshResults, RefreshResultsPolicy
from application.analysis.report import Report
from application.analysis.retention import Retention
from application.analysis.show_results import ShowResults
from application.assignment.answers_version import AnswersVersion
from application.assignment.assign import Assign
from application.assignment.assign_many import AssignMany
from application.assignment.explain_entry import ExplainEntry
from application.assignment.limits import AssignmentLimits, AssignmentLimitsPolicy
from application.assignment.look_up import LookUp
from application.assignment.sticky import StickyAssignments
from application.enrollment.backfill import Backfill, BackfillPolicy
from application.enrollment.enroll import Enroll, EnrollPolicy
from application.enrollment.enrollments import Enrollments, LoadRequests
from application.enrollment.gate import Gate
from application.enrollment.ingest_purchases import IngestPurchases
from application.enrollment.manage import ManageEnrollments
from application.enrollment.read_history import ReadHistory, ReadHistoryPolicy
from application.enrollment.reconcile import Reconcile, ReconcilePolicy
from application.enrollment.write_purchases import WritePurchases, WritePurchasesPolicy
from application.erasure.erase import Erase
from application.erasure.finish_erasures import FinishErasures
from application.erasure.guard import ErasureGuard
from application.erasure.purge import ErasurePolicy, Purge
from application.experiments.definitions import Definitions
from application.experiments.manage import ManageExperiments
from application.flags.evaluate import EvaluateFlags
from application.flags.manage import ManageFlags
from application.flags.reads import FlagReads
from application.measurement.devices import Devices, DevicesPolicy
from application.measurement.event_names import EventNames
from application.measurement.identify import Identify
from application.measurement.manage_metrics import ManageMetrics
from application.measurement.quotas import Quota, Quotas, QuotasPolicy
from application.measurement.record_events import RecordEvents
from application.measurement.track import Track
from domain import ports
from domain.errors import Misconfigured
from entrypoints.bootstrap import plugins
from entrypoints.bootstrap.health import Health
from entrypoints.bootstrap.settings import PREFIX, ClientSettings, Settings, names_of, read_settings
from entrypoints.http.auth.sessions import Sessions
from entrypoints.http.dashboard.editor_pages import ExperimentForms
from entrypoints.http.dashboard.metric_pages import MetricForms
from entrypoints.http.transport.access_log import AccessLog

log = logging.getLogger(__name__)


class Core(Provider):
    scope = Scope.APP

    clock = provide(SystemClock, provides=ports.Clock)
    load_requests = provide(QueuedLoadRequests, provides=LoadRequests)
    distributions = provide(ScipyDistributions, provides=ports.Distributions)
    use_cases = provide_all(
        Analyse,
        GetResults,
        PrepareAnalysis,
        RefreshCharts,
        Retention,
        AnswersVersion,
        Assign,
        AssignMany,
        AssignmentLimits,
        StickyAssignments,
        ExplainEntry,
        Definitions,
        Devices,
        DrawCharts,
        Erase,
        ErasureGuard,
        ExpireEvents,
        FinishErasures,
        Identify,
        MonitorSampleRatio,
        ChangeTracker,
        ListUnits,
        PlanExperiment,
        RecordCompletions,
        AdvanceRollout,
        Purge,
        Quotas,
        EventNames,
        LookUp,
        ShowResults,
        Enroll,
        Enrollments,
        RefreshResults,
        ManageEnrollments,
        ManageExperiments,
        ManageMetrics,
        ManageFlags,
        EvaluateFlags,
        FlagReads,
        Reconcile,
        RecordEvents,
        Report,
        Track,
        WritePurchases,
    )
    health = provide(Health)
    http = provide_all(Sessions, PrometheusText, ExperimentForms, MetricForms)

    @provide(provides=AnyOf[Tallies, ports.Telemetry, instruments.Series])
    def telemetry(self) -> Tallies:
        return Tallies(instruments.ALL)

    @provide
    def access_log(self, settings: Settings) -> Iterator[AccessLog]:
        yield (access_log := AccessLog(settings))
        access_log.flush()


class WithHistory(Provider):
    use_cases = provide_all(Backfill, ReadHistory, scope=Scope.APP)


class WithStream(Provider):
    use_cases = provide_all(Gate, IngestPurchases, scope=Scope.APP)


def build_container(environ: Mapping[str, str], *overrides: Provider) -> AsyncContainer:
    """Check every setting and load the chosen adapters. Nothing connects until it is used.

    Tests give `overrides`, which take the place of single parts.
    """
    try:
        return make_async_container(*providers_for(environ), *overrides)
    except GraphMissingFactoryError as error:
        cause = str(error).strip().partition("\n")[0]
        raise Misconfigured(
            f"an adapter does not provide all of its slot's ports: {cause}"
        ) from None


def providers_for(environ: Mapping[str, str]) -> list[Provider]:
    """List the providers that these settings choose. A later one overrides an earlier one."""
    adapters = plugins.Adapters(environ)
    shapes: list[type[Struct]] = [Settings, *built_in.ALL]
    shapes += [shape for slot in adapters.names if (shape := adapters.declared(slot, "settings"))]
    settings: dict[type, Any] = {shape: read_settings(shape, environ) for shape in shapes}
    _warn_of_unknown_names(environ, [*shapes, ClientSettings])

    made = (*settings.values(), adapters, *_policies(settings[Settings], adapters))
    given = provider_of({type(each): each for each in made})
    providers = [*around_adapters(adapters.providers), given, Core()]
    providers += [WithHistory()] if adapters.names["history"] != plugins.NONE else []
    providers += [WithStream()] if adapters.names["stream"] != plugins.NONE else []
    return providers


def _policies(settings: Settings, adapters: plugins.Adapters) -> list[Struct]:
    """Each use case's share of the settings."""
    return [
        AssignmentLimitsPolicy(settings.rate_limit_per_minute),
        DevicesPolicy(
            settings.device_event_requests_per_minute, settings.public_requests_per_minute
        ),
        QuotasPolicy(
            Quota(settings.device_events_burst, settings.device_events_per_minute),
            Quota(settings.address_events_burst, settings.address_events_per_minute),
            settings.quota_bytes_per_event,
        ),
        ErasurePolicy(tuple(dict.fromkeys(("user", *settings.gateway_unit_types)))),
        WritePurchasesPolicy(as_events=adapters.names["events"] != plugins.NONE),
        RefreshResultsPolicy(timedelta(seconds=settings.analysis_seconds)),
        MonitorSampleRatioPolicy(timedelta(seconds=settings.mismatch_seconds)),
        ExpireEventsPolicy(timedelta(days=settings.event_retention_days)),
        EnrollPolicy(settings.enroll_send_timeout_seconds),
        ReconcilePolicy(
            timedelta(seconds=settings.reconcile_seconds),
            timedelta(hours=settings.resend_after_hours),
        ),
        ReadHistoryPolicy(
            settings.history_rate, settings.history_attempts, settings.history_backoff_seconds
        ),
        BackfillPolicy(
            settings.backfill_deliveries,
            settings.backfill_visibility_seconds,
            settings.backfill_backoff_seconds,
            timedelta(seconds=settings.history_lag_seconds),
        ),
    ]


def _warn_of_unknown_names(environ: Mapping[str, str], shapes: list[type[Struct]]) -> None:
    known = [name for shape in shapes for name in names_of(shape)]
    known += map(plugins.setting_of, plugins.DEFAULTS)
    for name in environ:
        if name.startswith(PREFIX) and name not in known:
            close = get_close_matches(name, known, n=1, cutoff=0.85)
            hint = f"; did you mean {close[0]}?" if close else ""
            log.warning("%s is not a setting, and is ignored%s", name, hint)

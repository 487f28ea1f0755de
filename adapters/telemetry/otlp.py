"""The tallies, pushed through the OpenTelemetry SDK as the standard OTEL_* settings say."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from time import time_ns

from opentelemetry.sdk.metrics import MeterProvider, export
from opentelemetry.sdk.resources import SERVICE_NAME, Resource
from opentelemetry.sdk.util.instrumentation import InstrumentationScope

from adapters.telemetry.tallies import BOUNDS, Tallies
from domain.errors import Misconfigured

CUMULATIVE = export.AggregationTemporality.CUMULATIVE


@contextmanager
def exporting(tallies: Tallies) -> Iterator[None]:
    reader = export.PeriodicExportingMetricReader(
        _exporter(), metric_producers=[_Producer(tallies)]
    )
    resource = Resource.create()
    if str(resource.attributes[SERVICE_NAME]).startswith("unknown_service"):
        resource = resource.merge(Resource({SERVICE_NAME: "sortition"}))
    provider = MeterProvider([reader], resource, shutdown_on_exit=False)
    try:
        yield
    finally:
        provider.shutdown(timeout_millis=3000)


def _exporter() -> export.MetricExporter:
    names = ("OTEL_EXPORTER_OTLP_METRICS_PROTOCOL", "OTEL_EXPORTER_OTLP_PROTOCOL")
    name = next((name for name in names if os.environ.get(name)), names[-1])
    match os.environ.get(name) or "http/protobuf":
        case "http/protobuf":
            from opentelemetry.exporter.otlp.proto.http import metric_exporter as http

            return http.OTLPMetricExporter()
        case "grpc":
            from opentelemetry.exporter.otlp.proto.grpc import metric_exporter as grpc

            return grpc.OTLPMetricExporter()
        case _:
            raise Misconfigured(f"{name} must be http/protobuf or grpc")


class _Producer(export.MetricProducer):
    def __init__(self, tallies: Tallies) -> None:
        self._tallies = tallies
        self._started = time_ns()

    def produce(self, timeout_millis: float = 10_000) -> list[export.ScopeMetrics]:
        return [export.ScopeMetrics(InstrumentationScope("sortition"), [*self._metrics()], "")]

    def _metrics(self) -> Iterator[export.Metric]:
        """This runs in the exporter's thread, so it reads copies."""
        start, now = self._started, time_ns()
        for instrument, numbers in self._tallies.numbers.copy().items():
            points = [
                export.NumberDataPoint(
                    dict(zip(instrument.labels, labels, strict=True)), start, now, n
                )
                for labels, n in numbers.copy().items()
            ]
            if points:
                counts = instrument.kind == "counter"
                data = export.Sum(points, CUMULATIVE, True) if counts else export.Gauge(points)
                yield export.Metric(instrument.name, instrument.help, "", data)
        for instrument, histograms in self._tallies.histograms.copy().items():
            spreads = []
            for labels, histogram in histograms.copy().items():
                attributes = dict(zip(instrument.labels, labels, strict=True))
                buckets = histogram.counts.copy()
                spreads.append(
                    export.HistogramDataPoint(
                        attributes,
                        start,
                        now,
                        sum(buckets),
                        histogram.sum,
                        buckets,
                        BOUNDS,
                        min=None,
                        max=None,
                    )
                )
            if spreads:
                yield export.Metric(
                    instrument.name, instrument.help, "s", export.Histogram(spreads, CUMULATIVE)
                )

"""The tallies as Prometheus text."""

from collections.abc import Iterator
from itertools import accumulate

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from adapters.telemetry.tallies import BOUNDS, Tallies


class PrometheusText(Collector):
    def __init__(self, tallies: Tallies) -> None:
        self._tallies = tallies
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)

    def render(self) -> bytes:
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        for instrument, numbers in self._tallies.numbers.items():
            kind = CounterMetricFamily if instrument.kind == "counter" else GaugeMetricFamily
            family = kind(
                instrument.name.replace(".", "_"), instrument.help, labels=instrument.labels
            )
            for labels, value in numbers.items():
                family.add_metric(labels, value)
            yield family
        bounds = [*map(str, BOUNDS), "+Inf"]
        for instrument, histograms in self._tallies.histograms.items():
            spread = HistogramMetricFamily(
                instrument.name, instrument.help, labels=instrument.labels
            )
            for labels, histogram in histograms.items():
                buckets = list(zip(bounds, accumulate(histogram.counts), strict=True))
                spread.add_metric(labels, buckets, histogram.sum)
            yield spread

"""The tallies as Prometheus text."""

import asyncio
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from adapters.telemetry.tallies import BOUNDS, Tallies
from domain.ports import Instrument, Labels

# Between so many lines, other requests get to run.
_LINES_AT_ONCE = 60
_BOUNDS = [*map(str, BOUNDS), "+Inf"]


class PrometheusText:
    def __init__(self, tallies: Tallies) -> None:
        self._tallies = tallies
        self._of_process = CollectorRegistry()
        ProcessCollector(registry=self._of_process)

    async def render(self) -> bytes:
        pieces = []
        for instrument, series in (
            *self._tallies.numbers.items(),
            *self._tallies.histograms.items(),
        ):
            each: list[tuple[Labels, Any]] = list(series.items())  # type: ignore[attr-defined]
            step = _LINES_AT_ONCE // (len(_BOUNDS) if instrument.kind == "histogram" else 1)
            for first in range(0, len(each) or 1, step):
                text = generate_latest(_Part(instrument, each[first : first + step]))
                # Only the first part keeps its HELP and TYPE lines.
                pieces.append(text.split(b"\n", 2)[2] if first else text)
                await asyncio.sleep(0)
        return b"".join([*pieces, generate_latest(self._of_process)])


class _Part(Collector):
    def __init__(self, instrument: Instrument, series: list[tuple[Labels, Any]]) -> None:
        self._instrument = instrument
        self._series = series

    def collect(self) -> Iterator[Metric]:
        instrument, name = self._instrument, self._instrument.name.replace(".", "_")
        if instrument.kind == "histogram":
            spread = HistogramMetricFamily(name, instrument.help, labels=instrument.labels)
            for labels, histogram in self._series:
                buckets = list(zip(_BOUNDS, accumulate(histogram.counts), strict=True))
                spread.add_metric(labels, buckets, histogram.sum)
            yield spread
        else:
            kind = CounterMetricFamily if instrument.kind == "counter" else GaugeMetricFamily
            family = kind(name, instrument.help, labels=instrument.labels)
            for labels, value in self._series:
                family.add_metric(labels, value)
            yield family

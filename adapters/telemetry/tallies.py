"""Measurements as plain numbers, which Prometheus and OTLP read when they collect.

Recording through the OpenTelemetry SDK's own instruments costs several times more, for each
experiment in each request.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from domain.ports import Instrument, Labels

BOUNDS = (0.0001, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.5, 10.0)


class Histogram:
    def __init__(self) -> None:
        self.counts = [0] * (len(BOUNDS) + 1)
        self.sum = 0.0


class Tallies:
    """An instrument that is not among the `known` ones, such as an adapter's, appears when used."""

    def __init__(self, known: Iterable[Instrument]) -> None:
        self.numbers: dict[Instrument, dict[Labels, float]] = defaultdict(lambda: defaultdict(int))
        self.histograms: dict[Instrument, dict[Labels, Histogram]]
        self.histograms = defaultdict(lambda: defaultdict(Histogram))
        for instrument in known:
            if instrument.kind == "histogram":
                self.histograms[instrument] = defaultdict(Histogram)
            else:
                # A counter that first appears at 1 shows no increase, and would miss its alert.
                self.numbers[instrument].update(dict.fromkeys(instrument.start_at_zero, 0))

    def count(self, metric: Instrument, labels: Labels = (), amount: int = 1) -> None:
        self.numbers[metric][labels] += amount

    def observe(self, metric: Instrument, labels: Labels, seconds: float) -> None:
        histogram = self.histograms[metric][labels]
        histogram.counts[bisect_left(BOUNDS, seconds)] += 1
        histogram.sum += seconds

    def gauge(self, metric: Instrument, values: dict[Labels, float]) -> None:
        self.numbers[metric] = values

    def forget(self, label: str, values: Collection[str]) -> None:
        everything: dict[Instrument, dict[Labels, Any]] = {**self.numbers, **self.histograms}
        for instrument, series in everything.items():
            if label in instrument.labels:
                place = instrument.labels.index(label)
                for labels in [labels for labels in series if labels[place] in values]:
                    del series[labels]

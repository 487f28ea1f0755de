from concurrent.futures import ThreadPoolExecutor

import grpc
from opentelemetry.proto.collector.metrics.v1 import metrics_service_pb2_grpc
from opentelemetry.proto.collector.metrics.v1.metrics_service_pb2 import (
    ExportMetricsServiceRequest,
    ExportMetricsServiceResponse,
)

from tests.support.service import MEMORY, Sortition
from tests.support.stubs import Stub


def test_otlp_exports_the_same_instruments():
    received = []

    def collect(request, body):
        received.append((request.path, ExportMetricsServiceRequest.FromString(body)))
        return 200, b"", {}

    with Stub(collect) as collector:
        with Sortition(MEMORY | {"OTEL_EXPORTER_OTLP_ENDPOINT": collector.url}) as service:
            service.enroll("u1")
            service.variant(service.create("x"), "u1")
        path, last = received[-1]
    [resource] = last.resource_metrics
    metrics = {metric.name: metric for scope in resource.scope_metrics for metric in scope.metrics}
    enrolls = metrics["consumer_graph.enroll.total"].sum.data_points
    [latency] = metrics["assignment_latency_seconds"].histogram.data_points
    assert path == "/v1/metrics"
    assert {a.key: a.value.string_value for a in resource.resource.attributes}[
        "service.name"
    ] == "sortition"
    assert {p.attributes[0].value.string_value: p.as_int for p in enrolls if p.as_int} == {
        "enrolled": 1
    }
    assert (
        latency.attributes[0].value.string_value,
        latency.count,
        sum(latency.bucket_counts),
    ) == ("x", 1, 1)


def test_otlp_goes_over_grpc_when_asked_to():
    received = []

    class Collector(metrics_service_pb2_grpc.MetricsServiceServicer):
        def Export(self, request, _context):
            received.append(request)
            return ExportMetricsServiceResponse()

    server = grpc.server(ThreadPoolExecutor(1))
    metrics_service_pb2_grpc.add_MetricsServiceServicer_to_server(Collector(), server)
    endpoint = f"http://127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    try:
        with Sortition(
            MEMORY
            | {"OTEL_EXPORTER_OTLP_ENDPOINT": endpoint, "OTEL_EXPORTER_OTLP_PROTOCOL": "grpc"}
        ) as service:
            service.enroll("u1")
    finally:
        server.stop(0).wait()
    assert "consumer_graph.enroll.total" in str(received[-1])

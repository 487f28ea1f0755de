"""Latency at a fixed rate, counted from when each request was due and not from when it was sent."""

import asyncio
import multiprocessing
import time
from statistics import median, quantiles

from adapters.support.json_reading import parse
from domain.experiments.configs import parse_config
from domain.json_values import encode
from tests.benchmarks import ingestion
from tests.benchmarks.rig import CONNECTIONS, ENROLL, assignment, filled, new_prefix, read_status


async def paced(port, requests, per_second):
    """Each reply's status and milliseconds. The selector loop is used for its finer timers."""
    streams = [await asyncio.open_connection("127.0.0.1", port) for _ in range(CONNECTIONS)]
    start = time.perf_counter() + 0.05
    answers = []

    async def connection(first):
        reader, writer = streams[first]
        for number in range(first, len(requests), CONNECTIONS):
            due = start + number / per_second
            await asyncio.sleep(due - time.perf_counter())
            writer.write(requests[number])
            answers.append((await read_status(reader), (time.perf_counter() - due) * 1000))
        writer.close()

    await asyncio.gather(*map(connection, range(CONNECTIONS)))
    return answers


def _report(rig, work, service, requests, per_second, p50=None, p99=None):
    answers = asyncio.run(paced(service.port, requests, per_second))
    assert {status for status, _ in answers} == {200}
    cuts = quantiles((milliseconds for _, milliseconds in answers), n=100)
    budget = ", ".join(f"≤ {limit}" for limit in (p50, p99) if limit)
    holds = cuts[49] <= p50 and (not p99 or cuts[98] <= p99) if p50 else None
    rig.row(work, f"p50 {cuts[49]:.1f} ms, p99 {cuts[98]:.1f} ms", budget, holds)


def _keep_busy(service, name, batches):
    for exposures, conversions in batches:
        ingestion.rate_over_http(service, name, "exposures", [exposures])
        ingestion.rate_over_http(service, name, "conversions", [conversions])
        service.api("GET", f"experiments/{name}/results")


def measure(rig):
    seconds = 2 * rig.seconds
    with rig.service() as service:
        name = service.create()
        requests = filled(assignment(name), new_prefix(), range(1000 * seconds))
        _report(rig, "New assignment at 1,000 a second", service, requests, 1000, 100, 500)
        _report(rig, "Cache hit at 1,000 a second", service, requests, 1000, 5, 20)
        service.api("DELETE", f"experiments/{name}/cache")
        _report(rig, "Cache miss at 1,000 a second", service, requests, 1000, 50, 200)

        enrolls = filled(ENROLL, new_prefix(), range(300 * seconds))
        _report(rig, "New enroll at 300 a second", service, enrolls, 300, 50)
        _report(rig, "Repeat enroll at 300 a second", service, enrolls, 300, 2)

        batches = zip(
            *(ingestion.bodies(kind, 6 * seconds) for kind in ingestion.PLAIN), strict=True
        )
        busy = multiprocessing.get_context("fork").Process(
            target=_keep_busy, args=(service, service.create(), batches)
        )
        busy.start()
        try:
            _report(rig, "Cache hit, beside ingestion and results", service, requests, 1000)
            assert busy.is_alive(), "the background work ended before the measurement did"
        finally:
            busy.terminate()
            busy.join()
    _config(rig)


def _config(rig):
    uuid = "770e8400-e29b-41d4-a716-446655440002"
    prompt = {"prompt_version_id": uuid, "model_provider": "acme", "model_name": "small"}
    config = {
        "execution_strategy": "hybrid",
        "mlflow_model": {"policy_version_id": uuid},
        "prompt_config": prompt,
    }
    stored, times = encode(config | {"params": {f"p{n}": n / 7 for n in range(20)}}), []
    for _ in range(1000):
        started = time.perf_counter()
        assert parse_config(parse(stored), "unified").served
        times.append((time.perf_counter() - started) * 1000)
    rig.row("Parsing and validating a config", f"{median(times):.3f} ms", "< 1", median(times) < 1)

"""Ten times the load that the service can sustain, offered on a schedule whatever it answers.

On two cores no generator can offer ten times the rate of a healthy service. So the database is
slowed: each commit takes 200 ms, and the limit on requests in flight then caps what is sustained.
"""

import asyncio
import re
import resource
import time
from collections import Counter
from statistics import quantiles

import psutil
import uvloop

from tests.benchmarks.rig import assignment, filled, new_prefix, read_status
from tests.support.servers import sql

IN_FLIGHT = 64
SLOW = """
    CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN PERFORM pg_sleep(0.2); RETURN NULL; END $$;
    CREATE TRIGGER slow BEFORE INSERT ON exp.assignments EXECUTE FUNCTION slow();
"""


async def _offer(port, requests, per_second):
    idle, answers, tasks = [], [], []

    async def ask(request, due):
        reader, writer = idle.pop() if idle else await asyncio.open_connection("127.0.0.1", port)
        writer.write(request)
        answers.append((await read_status(reader), (time.perf_counter() - due) * 1000))
        idle.append((reader, writer))

    start = time.perf_counter()
    for number, request in enumerate(requests):
        due = start + number / per_second
        if (early := due - time.perf_counter()) > 0:
            await asyncio.sleep(early)
        tasks.append(asyncio.create_task(ask(request, due)))
    await asyncio.gather(*tasks)
    for _, writer in idle:
        writer.close()
    return answers


def _crowd(rig):
    """A healthy service, and twenty times the connections that keep it fully busy."""
    with rig.service() as service:
        template, megabytes = assignment(service.create()), []
        for _ in range(3):
            report = rig.wrk(service, template, new_prefix(), 0, connections=2000)
            megabytes.append(psutil.Process(service.child.pid).memory_info().rss / 2**20)
    assert "Socket errors" not in report, report
    total = int(re.search(r"(\d+) requests in", report)[1])
    refused = sum(map(int, re.findall(r"Non-2xx or 3xx responses: (\d+)", report)))
    served = (total - refused) / rig.seconds
    rig.row(
        "2,000 connections of first assignments",
        f"{served:,.0f} a second served, {refused / total:.0%} refused",
    )
    rig.row(
        "2,000 connections: memory after each third",
        ", ".join(f"{mb:.0f}" for mb in megabytes) + " MB",
    )


def measure(rig):
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 16_384), most))
    _crowd(rig)
    env = rig.settings() | {"SORTITION_MAX_REQUESTS_IN_FLIGHT": str(IN_FLIGHT)}
    with rig.service(env) as service:
        template, process = assignment(service.create()), psutil.Process(service.child.pid)
        sql(env["SORTITION_DATABASE_URL"], SLOW)
        offered = 10 * int(rig.rate(service, template, new_prefix(), 0, connections=IN_FLIGHT))
        answers, megabytes = [], []
        for _ in range(3):
            requests = filled(template, new_prefix(), range(offered * rig.seconds))
            answers += uvloop.run(_offer(service.port, requests, offered))
            megabytes.append(process.memory_info().rss / 2**20)

    statuses = Counter(status for status, _ in answers)
    assert set(statuses) == {200, 503}
    p99 = {
        each: quantiles((ms for status, ms in answers if status == each), n=100)[98]
        for each in statuses
    }
    served = statuses[200] / (3 * rig.seconds)
    rig.row(
        f"Overload: {offered:,} a second offered",
        f"{served:,.0f} a second served, p99 {p99[200]:.0f} ms",
    )
    rig.row(
        "Overload: the 503s",
        f"{statuses[503] / len(answers):.0%} of requests, p99 {p99[503]:.1f} ms",
        "≤ 100",
        p99[503] <= 100,
    )
    growth = megabytes[-1] - megabytes[0]
    rig.row(
        "Overload: memory after each third",
        ", ".join(f"{mb:.0f}" for mb in megabytes) + " MB",
        "grows < 10",
        growth < 10,
    )

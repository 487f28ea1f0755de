"""Replies that are pinned in files, so that a change to how they are computed cannot alter them.

After a change that is meant to, delete the file and run the test twice. Then read the diff.
"""

import csv
import json
import re
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path

import httpx
import msgspec
import pytest

from adapters.support.instances import provider_of
from application.analysis import show_results
from application.analysis.show_results import ShowResults
from application.experiments.manage import ManageExperiments
from domain import ports
from entrypoints.bootstrap.wiring import build_container
from entrypoints.http.app import build_app
from tests.golden.shop import EXPERIMENTS, Shop
from tests.support.clock import Clock
from tests.support.servers import sql
from tests.support.service import ADMIN, MEMORY, TOKENS, Sortition, run

HERE = Path(__file__).parent
TIME = re.compile(r"(\d\d:\d\d:\d\d)\.\d+Z")


@asynccontextmanager
async def application(env, clock):
    env = TOKENS | {"SORTITION_ACCESS_LOG": "false"} | env
    async with build_container(env, provider_of({ports.Clock: clock})) as container:
        transport = httpx.ASGITransport(await build_app(container), client=("127.0.0.1", 1))
        options = {"transport": transport, "base_url": "http://localhost", "headers": ADMIN}
        async with httpx.AsyncClient(**options) as client:
            yield container, client


async def replies(client, name):
    path = f"/api/v1/experiments/{name}"
    header, *rows = csv.reader((await client.get(f"{path}/units.csv")).text.splitlines())
    return {
        "results": (await client.get(f"{path}/results")).json(),
        "units": {"header": header, "count": len(rows), "sample": sorted(rows)[::25]},
    }


async def chart(container, name):
    show = await container.get(ShowResults)
    experiment = await (await container.get(ManageExperiments)).get(name)
    await show.refresh(experiment)
    charts = msgspec.to_builtins((await show(experiment)).charts)
    points = [{key: point[key] for key in ("at", "units", "lifts")} for point in charts["points"]]
    return {"daily": charts["daily"], "points": points}


def assert_same(found, pinned, where=""):
    """Databases sum in their own order, so a number may differ in its last digits."""
    if isinstance(pinned, dict):
        assert list(found) == list(pinned), where
        for key in pinned:
            assert_same(found[key], pinned[key], f"{where}.{key}")
    elif isinstance(pinned, list):
        assert len(found) == len(pinned), where
        for index, pair in enumerate(zip(found, pinned, strict=True)):
            assert_same(*pair, f"{where}[{index}]")
    elif isinstance(pinned, float):
        assert found == pytest.approx(pinned, rel=1e-9, abs=1e-12), where
    elif isinstance(pinned, str) and re.fullmatch(r"-?\d+\.\d+", pinned):
        assert_same(float(found), float(pinned), where)
    else:
        assert found == pinned, where


def assert_pinned(found, name):
    # The clock moves on by a microsecond at each reading, and readings are no part of a reply.
    text = TIME.sub(r"\1Z", json.dumps(found, indent=1, ensure_ascii=False)) + "\n"
    file = HERE / f"{name}.json"
    if not file.exists():
        file.write_text(text, "utf-8")
        pytest.fail(f"{file.name} was missing, and has been written")
    assert_same(json.loads(text), json.loads(file.read_text("utf-8")))


@pytest.fixture(params=["memory", "postgres", pytest.param("clickhouse", marks=pytest.mark.slow)])
def adapters(request):
    if request.param == "memory":
        return MEMORY
    env = {"SORTITION_DATABASE_URL": request.getfixturevalue("database_url")}
    if request.param == "clickhouse":
        env["SORTITION_CLICKHOUSE_URL"] = request.getfixturevalue("clickhouse").new_database()
    run("migrate", env=env, check=True)
    return env


async def test_the_shops_results_units_and_charts(adapters, monkeypatch):
    monkeypatch.setattr(show_results, "REFRESH_WAITS_SECONDS", None)  # However slow the machine is.
    clock, found = Clock(), {}
    async with application(adapters, clock) as (container, client):
        await (shop := Shop(client, clock)).open()
        for name in EXPERIMENTS:
            found[name] = await replies(client, name) | {"chart": await chart(container, name)}
            await shop.patch(name, end_at="2026-01-20T12:00:00Z")
            found[f"{name}, ended"] = await replies(client, name)
            found[f"{name}, ended"]["chart"] = await chart(container, name)
    assert_pinned(found, "shop")


@pytest.mark.parametrize("schema", ["0001", "0006"])
async def test_the_replies_for_each_released_dump(database_url, schema):
    sql(database_url, (HERE.parent / f"stored/{schema}.sql").read_text("utf-8"))
    env, clock, found = {"SORTITION_DATABASE_URL": database_url}, Clock(), {}
    clock.time = datetime(2027, 6, 1, tzinfo=UTC)
    with Sortition(TOKENS | env, "--no-worker") as service:
        async with application(env, clock) as (_, client):
            for experiment in service.api("GET", "experiments")["experiments"]:
                name = experiment["name"]
                found[name] = await replies(client, name)
                found[name]["printed"] = service.cli("results", name).stdout.splitlines()
    assert_pinned(found, f"dump-{schema}")

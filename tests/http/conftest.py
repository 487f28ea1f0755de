"""The whole application in this process, on memory adapters and with no server."""

from contextlib import AsyncExitStack

import httpx
import pytest

from entrypoints.bootstrap.wiring import build_container
from entrypoints.http.app import build_app
from tests.support.service import ADMIN, MEMORY, TOKENS

QUIET = {"SORTITION_ACCESS_LOG": "false"}


@pytest.fixture
async def serve():
    async with AsyncExitStack() as stack:

        async def serve(env=TOKENS, peer="127.0.0.1"):
            container = await stack.enter_async_context(build_container(QUIET | MEMORY | env))
            transport = httpx.ASGITransport(await build_app(container), client=(peer, 1))
            client = httpx.AsyncClient(transport=transport, base_url="http://localhost")
            return await stack.enter_async_context(client)

        yield serve


@pytest.fixture
async def admin(serve):
    client = await serve()
    client.headers.update(ADMIN)
    return client

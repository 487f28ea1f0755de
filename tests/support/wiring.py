"""The fixture that gives a test its adapters. A conftest.py imports it."""

from contextlib import AsyncExitStack

import pytest

from entrypoints.bootstrap.wiring import build_container
from tests.support.service import MEMORY


@pytest.fixture
async def wire(monkeypatch):
    """Adapters as the service gets them: chosen by settings, and found by entry point."""
    async with AsyncExitStack() as stack:

        def wire(env):
            for name, value in env.items():
                if name.startswith("AWS_"):
                    monkeypatch.setenv(name, value)
            container = build_container(MEMORY | env)
            stack.push_async_callback(container.close)
            return container

        yield wire

"""Drives the Python client for tests/support/scenarios.py. With `async`, it is AsyncSortition."""

import asyncio
import inspect
import json
import logging
import sys
from copy import deepcopy

from sortition_client import AsyncSortition, Sortition


class Driver(logging.Handler):
    def emit(self, record):
        self.logs.append(record.getMessage())

    async def start(self, url, token, timeoutMs, maxQueue=10_000, maxQueueBytes=None, **options):
        self.logs, self.dropped = [], []
        self.client = (AsyncSortition if "async" in sys.argv else Sortition)(
            url,
            token,
            timeout=timeoutMs / 1000,
            max_queue=maxQueue,
            max_queue_bytes=maxQueueBytes,
            on_drop=self.dropped.append,
            **options,
        )

    async def identify(self, userId):
        self.unit_id = userId

    async def variant(self, experiment, default, context=None):
        return await done(self.client.variant(experiment, self.unit_id, default, context))

    async def value(self, experiment, default, context=None):
        value = await done(self.client.value(experiment, self.unit_id, default, context))
        as_served = deepcopy(value)
        if isinstance(value, dict):
            value["system"] += " And rude."
            value["tools"].clear()
        return as_served

    async def refresh(self):
        return await done(self.client.prefetch(self.unit_id))

    async def track(self, name, **fields):
        await done(self.client.track(name, self.unit_id, **fields))

    async def report(self):
        return {"logs": self.logs, "dropped": len(self.dropped)}

    async def call(self, call, **arguments):
        if call == "flush":
            timeout = arguments["timeoutMs"] / 1000 if arguments else None
            return await done(self.client.flush(timeout))
        if call == "close":
            return await done(self.client.close())
        return await getattr(self, call)(**arguments)


async def done(result):
    return await result if inspect.isawaitable(result) else result


async def main():
    logging.getLogger("sortition_client").addHandler(driver := Driver())
    for line in sys.stdin:
        print(json.dumps({"result": await driver.call(**json.loads(line))}), flush=True)


asyncio.run(main())

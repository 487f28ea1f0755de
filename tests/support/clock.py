"""A clock that is told the time."""

import asyncio
from datetime import timedelta

from tests.support.experiments import NOW


class Clock:
    """Every reading is a little later than the last, and sleeping takes no real time."""

    def __init__(self):
        self.time = NOW
        self.slept = []

    def now(self):
        self.time += timedelta(microseconds=1)
        return self.time

    def advance(self, **by):
        self.time += timedelta(**by)

    async def sleep(self, seconds):
        self.slept.append(seconds)
        self.advance(seconds=seconds)
        await asyncio.sleep(0)

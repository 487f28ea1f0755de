"""Mixed load from clients that retry, and a ledger of all that they were told."""

import asyncio
import json
import os
import time
import uuid
from collections import Counter, defaultdict
from itertools import count
from random import Random

import aiohttp
from aiokafka import AIOKafkaProducer
from aiokafka.errors import KafkaError

from tests.support.service import ADMIN, CLIENT, definition, gateway
from tests.support.stubs import receipt

# A request that takes longer is taken to have hung. The limits that the cluster sets are far lower.
HUNG_SECONDS = 20
GIVE_UP_SECONDS = 120
MOST_STEPS = 500_000


class Ledger:
    def __init__(self):
        self.statuses = Counter()
        self.slowest = 0.0
        self.variants = defaultdict(set)  # By experiment and unit.
        self.exposures = {}  # The variant, by experiment and unit.
        self.conversions = set()  # Each has a value of its own.
        self.enrolled = Counter()  # How often each user was told that they are new.
        self.purchases = defaultdict(set)  # By user, the products and receipts due in the graph.
        self.events = set()  # Each has a value of its own.
        self.links = {}  # The user, by anonymous id.
        self.people = defaultdict(set)  # By user, the variants that any of their ids got.
        self.erased = set()
        self.harmful = []  # Experiments that a guardrail must pause.


class Load:
    def __init__(self, cluster, seed):
        self.cluster = cluster
        self.random = Random(seed)
        self.ledger = Ledger()
        self.stopping = False
        self._numbers = count(1)
        self._run = uuid.uuid4().hex[:6]  # The graph server outlives a run.
        self._units = 500
        self.names = ["open_to_visitors", "second", "third"]

    async def run(self):
        """Until told to stop. Whatever was begun is retried until it is acknowledged."""
        steps = [(self.assign, 0.03)] * 4 + [(self.expose, 0.1), (self.convert, 0.1)]
        steps += [(self.enroll, 0.5), (self.publish, 0.15), (self.edit, 0.7)]
        steps += [(self.track_batch, 0.5), (self.log_in, 0.2), (self.erase, 0.5), (self.harm, 8)]
        steps += [(self.track_one, 0.05)] * 3 + [(self.ask_again, 0.008)] * 12
        options = {"bootstrap_servers": self.cluster.topics.brokers, "request_timeout_ms": 2000}
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(HUNG_SECONDS)) as self._http,
            AIOKafkaProducer(**options) as self._producer,
        ):
            defined = [definition(name, anonymous=name == self.names[0]) for name in self.names]
            await self._call("POST", "/api/v1/apply", ADMIN, {"experiments": defined})
            await asyncio.sleep(1)  # Until every instance has heard of them.
            await asyncio.gather(*(self._repeat(*step) for step in steps))

    async def _repeat(self, step, rest):
        for _ in range(MOST_STEPS):
            if self.stopping:
                return
            await step()
            await asyncio.sleep(rest)

    async def _call(self, method, path, headers, body=None):
        texts = {name: os.fsdecode(value) for name, value in headers.items()}
        async with asyncio.timeout(GIVE_UP_SECONDS):
            while True:
                url, started = (
                    self.random.choice(self.cluster.instances).url + path,
                    time.monotonic(),
                )
                try:
                    async with self._http.request(method, url, json=body, headers=texts) as reply:
                        status, answer = reply.status, await reply.read()
                except TimeoutError:
                    status = "hung"
                except aiohttp.ClientError:
                    status = "no answer"
                is_of_enroll = status == 500 and path.endswith("/enroll")
                self.ledger.statuses["500 of enroll" if is_of_enroll else status] += 1
                self.ledger.slowest = max(self.ledger.slowest, time.monotonic() - started)
                if status == 200:
                    return json.loads(answer)
                await asyncio.sleep(0.1)

    async def assign(self):
        self._units += self.random.random() < 0.3
        unit = f"unit-{self.random.choice([self._units, self.random.randrange(self._units)])}"
        await asyncio.gather(self._ask(unit), self._ask(unit))

    async def ask_again(self):
        """Most requests are for a unit that has its variants already."""
        await self._ask(f"unit-{self.random.randrange(self._units)}")

    async def _ask(self, unit):
        request = {"unit_id": unit, "requested_experiments": self.names}
        reply = await self._call("POST", "/api/v1/assignments", CLIENT, request)
        for each in reply["assignments"]:
            self.ledger.variants[each["experiment_name"], unit].add(each["variant_name"])

    async def expose(self):
        seen = {f"seen-{next(self._numbers)}": variant for variant in ["control", "treatment"] * 5}
        name = await self._record(
            "exposures", [{"user_id": u, "variant": v} for u, v in seen.items()]
        )
        self.ledger.exposures |= {(name, unit): variant for unit, variant in seen.items()}

    async def convert(self):
        numbers = [next(self._numbers) for _ in range(10)]
        events = [
            {"user_id": "buyer", "metric": "m", "value": n, "idempotency_key": n} for n in numbers
        ]
        await self._record("conversions", events)
        self.ledger.conversions.update(numbers)

    async def _record(self, kind, events):
        name = self.random.choice(self.names)
        for _ in range(self.random.choice([1, 1, 2])):
            await self._call("POST", f"/api/v1/experiments/{name}/{kind}", CLIENT, {kind: events})
        return name

    async def track_batch(self):
        await self._track(CLIENT, [f"unit-{self.random.randrange(5000)}" for _ in range(800)])

    async def track_one(self):
        phone = f"phone-{self.random.randrange(500)}"
        await self._track(gateway(phone), [phone])

    async def _track(self, headers, units):
        numbers = [next(self._numbers) for _ in units]
        events = [
            {"unit_id": unit, "name": "tap", "id": n, "value": n}
            for unit, n in zip(units, numbers, strict=True)
        ]
        for _ in range(self.random.choice([1, 1, 2])):
            reply = await self._call("POST", "/api/v1/events", headers, {"events": events})
            assert reply == {"accepted": len(events), "rejected": []}
        self.ledger.events.update(numbers)

    async def log_in(self):
        """Half of the time while the visitor's first assignment is under way."""
        number = next(self._numbers)
        visitor, user = f"anon_{number:022}", f"member-{number}"

        async def ask(unit):
            request = {"unit_id": unit, "requested_experiments": self.names[:1]}
            reply = await self._call("POST", "/api/v1/assignments", CLIENT, request)
            self.ledger.people[user].update(each["variant_name"] for each in reply["assignments"])

        if self.random.random() < 0.5:
            await ask(visitor)
        link = {"anonymous_id": visitor, "unit_id": user}
        await asyncio.gather(ask(visitor), self._call("POST", "/api/v1/identify", CLIENT, link))
        self.ledger.links[visitor] = user
        await ask(user)

    async def erase(self):
        """While the user's backfill, a live receipt and resent events are under way."""
        user = f"leaver-{self._run}-{next(self._numbers)}-"
        self.cluster.history.receipts[user] = [self._receipt(f"old-{n}") for n in range(6)]
        asked = {"unit_id": user, "requested_experiments": self.names}
        sent = {"events": [{"unit_id": user, "name": "left", "id": 1}]}

        async def use():
            await self._call("POST", "/api/v1/assignments", CLIENT, asked)
            await self._call("POST", "/api/v1/events", gateway(user), sent)

        await use()
        await self._call("POST", "/consumer-graph-worker/enroll", gateway(user))
        erasing = self._call("DELETE", f"/api/v1/users/{user}", ADMIN)
        await asyncio.gather(self._publish(user, self._receipt("live")), erasing, use())
        self.ledger.erased.add(user)
        await use()

    async def harm(self):
        """An experiment in whose treatment nobody pays."""
        name = f"harmful_{next(self._numbers)}"
        metrics = [{"name": each, "kind": "rate", "event": each} for each in ("clicked", "paid")]
        analysis = {"primary": "clicked", "guardrails": [{"metric": "paid", "pause": True}]}
        defined = {"metrics": metrics, "experiments": [definition(name, analysis=analysis)]}
        await self._call("POST", "/api/v1/apply", ADMIN, defined)
        seen = {f"{name}-{n}": variant for n, variant in enumerate(["control", "treatment"] * 300)}
        sent = {
            "exposures": [
                {"unit_id": u, "experiment": name, "variant": v} for u, v in seen.items()
            ],
            "events": [{"unit_id": unit, "name": "paid", "id": 1} for unit in [*seen][:200:2]],
        }
        assert (await self._call("POST", "/api/v1/events", CLIENT, sent))["rejected"] == []
        self.ledger.exposures |= {(name, unit): variant for unit, variant in seen.items()}
        self.ledger.harmful.append(name)

    async def enroll(self):
        user = f"user-{self._run}-{next(self._numbers)}"
        history = [self._receipt(f"old-{n}") for n in range(self.random.randrange(5))]
        self.cluster.history.receipts[user] = history
        calls = [
            self._call("POST", "/consumer-graph-worker/enroll", gateway(user)) for _ in range(3)
        ]
        self.ledger.enrolled[user] += sum(
            r["status"] == "enrolled" for r in await asyncio.gather(*calls)
        )
        self._expect(user, history)

    async def publish(self):
        """For a user who has been told 200, or for one who will never enroll."""
        stranger = f"stranger-{self._run}-{self.random.randrange(5)}"
        user = self.random.choice([stranger, *list(self.ledger.enrolled)[-4:]])
        event = self.random.choice(
            [
                self._receipt(f"live-{next(self._numbers)}"),
                *self.cluster.history.receipts.get(user, [])[:1],
            ]
        )
        await self._publish(user, event)
        self._expect(user, [] if user == stranger else [event])

    async def _publish(self, user, event):
        value = json.dumps(event | {"user_id": user}).encode()
        async with asyncio.timeout(GIVE_UP_SECONDS):
            while True:
                try:
                    await self._producer.send_and_wait(self.cluster.topics.names["receipts"], value)
                    break
                except KafkaError:
                    await asyncio.sleep(0.1)

    async def edit(self):
        tenths = self.random.randint(0, 10)
        edit = self.random.choice(
            [
                {"variants": definition(allocations=(tenths / 10, (10 - tenths) / 10))["variants"]},
                {"traffic": self.random.choice([0.5, 1])},
                {"status": self.random.choice(["paused", "active", "active"])},
            ]
        )
        await self._call(
            "PATCH", f"/api/v1/experiments/{self.random.choice(self.names)}", ADMIN, edit
        )

    def _receipt(self, receipt_id):
        return receipt(receipt_id, *self.random.sample(["milk", "tea", "bread", "rice"], 2))

    def _expect(self, user, receipts):
        lines = {(item["product_id"], r["receipt_id"]) for r in receipts for item in r["items"]}
        self.ledger.purchases[user] |= lines

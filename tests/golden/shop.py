"""Three weeks in a shop, the same in every run, with all that makes counting hard."""

from datetime import timedelta
from itertools import count
from random import Random
from uuid import UUID

DAYS, VISITORS_A_DAY = 20, 45
METRICS = [
    {"name": "revenue", "kind": "sum", "event": "purchase", "covariates": ["visits"]},
    {"name": "orders", "kind": "count", "event": "purchase"},
    {"name": "order_value", "kind": "ratio", "of": "revenue_only", "per": "orders"},
    {"name": "revenue_only", "kind": "sum", "event": "purchase", "where": {"app": True}},
    {"name": "bought_soon", "kind": "rate", "event": "purchase", "window_days": 3},
    {"name": "visits", "kind": "count", "event": "visit"},
    {"name": "errors", "kind": "count", "event": "error", "better": "lower"},
]
ANALYSIS = {
    "primary": "revenue",
    "guardrails": [{"metric": "errors", "margin": 0.2}],
    "secondary": ["order_value", "bought_soon"],
    "segments": ["os"],
}
EXPERIMENTS = {"declared": {"analysis": ANALYSIS}, "undeclared": {"excluded": ["user-0-3"]}}


def _variants(experiment, *allocations):
    first = 10 * list(EXPERIMENTS).index(experiment) + 10
    return [
        {"id": str(UUID(int=first + n)), "name": "abc"[n], "allocation": allocation}
        for n, allocation in enumerate(allocations)
    ]


class Shop:
    """It sends through the API, and moves the service's clock on from day to day."""

    def __init__(self, client, clock):
        self._client, self._clock = client, clock
        self._random, self._ids = Random(23), count()

    async def open(self):
        experiments = [
            {"id": str(UUID(int=n)), "name": name, "status": "active", "anonymous": True}
            | {"variants": _variants(name, 0.4, 0.3, 0.3)}
            | fields
            for n, (name, fields) in enumerate(EXPERIMENTS.items(), 1)
        ]
        await self._send("apply", {"metrics": METRICS, "experiments": experiments})
        for day in range(DAYS):
            self._clock.advance(days=1)
            await self._trade(day, (0.4, 0.3, 0.3) if day <= 8 else (0.2, 0.4, 0.4))
            for name in EXPERIMENTS if day == 8 else ():
                await self.patch(name, variants=_variants(name, 0.2, 0.4, 0.4))

    async def patch(self, name, **fields):
        reply = await self._client.patch(f"/api/v1/experiments/{name}", json=fields)
        assert reply.status_code == 200, reply.text

    async def _trade(self, day, shares):
        random, exposures, events, conversions, logins = self._random, [], [], [], []
        for number in range(VISITORS_A_DAY):
            user = unit = f"user-{day}-{number}"
            if number % 5 == 0:
                unit = f"anon_{day:011}{number:011}"
                logins += [{"anonymous_id": unit, "unit_id": user}] * (number % 10 == 0)
            [variant] = random.choices("abc", shares)
            seen = {"unit_id": unit, "variant": variant}
            seen |= {"attributes": {"os": random.choice(["ios", "android"])}} if number % 7 else {}
            seen |= {"occurred_at": self._ago(random.uniform(0.5, 0.9))} if number % 9 else {}
            exposures.append(seen)
            if number % 20 == 0:  # They were seen under both of their ids.
                exposures.append({"unit_id": user, "variant": random.choice("abc")})
            events += self._events(user if number % 2 else unit, variant, day)
            conversions += self._conversions(unit, variant, day)

        named = [seen | {"experiment": name} for name in EXPERIMENTS for seen in exposures]
        assert not (await self._send("events", {"exposures": named, "events": events}))["rejected"]
        for name in EXPERIMENTS:
            await self._send(f"experiments/{name}/conversions", {"conversions": conversions})
        for login in logins:
            await self._send("identify", login)

    def _events(self, unit, variant, day):
        random, appetite = self._random, self._random.lognormvariate(3, 1)
        earlier_user = f"user-{random.randrange(day + 1)}-{random.randrange(VISITORS_A_DAY)}"
        midnight = self._clock.time.replace(hour=0, minute=0, second=0, microsecond=0).isoformat()
        for chance, who, name, at in [
            (0.5, unit, "purchase", self._ago(random.uniform(2, 40))),
            (0.6, unit, "visit", self._ago(random.uniform(2, 20))),
            ({"a": 0.3, "b": 0.5, "c": 0.3}[variant], unit, "purchase", self._ago(0.2)),
            (0.4, earlier_user, "purchase", self._ago(0.1)),
            (0.03, earlier_user, "purchase", midnight),
            (0.3, earlier_user, "error", self._ago(0.3)),
        ]:
            if random.random() < chance:
                value = round(appetite * random.uniform(0.5, 1.5), 2)
                sent = {"unit_id": who, "name": name, "value": value, "occurred_at": at}
                yield sent | {"id": next(self._ids), "properties": {"app": random.random() < 0.7}}

    def _conversions(self, unit, variant, day):
        random = self._random
        earlier_user = f"user-{random.randrange(day + 1)}-{random.randrange(VISITORS_A_DAY)}"
        for chance, who, metric, value, days_ago in [
            ({"a": 0.2, "b": 0.4, "c": 0.2}[variant], unit, "signup", 1, 0.2),
            (0.1, unit, "signup", 1, 3),
            (0.2, earlier_user, "purchase", round(random.uniform(1, 80), 2), 0.1),
            (0.2, earlier_user, "balance", random.choice([0, -5, 5, 12.5]), 0.1),
            (0.02, "stranger", "never_counted", 1, 0.1),
        ]:
            if random.random() < chance:
                sent = {"unit_id": who, "metric": metric, "value": value}
                yield sent | {"occurred_at": self._ago(days_ago)}

    def _ago(self, days):
        return (self._clock.time - timedelta(days)).replace(microsecond=0).isoformat()

    async def _send(self, path, body):
        reply = await self._client.post(f"/api/v1/{path}", json=body)
        assert reply.status_code == 200, reply.text
        return reply.json()

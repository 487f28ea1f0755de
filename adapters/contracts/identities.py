import asyncio
from datetime import timedelta

import pytest

from adapters.contracts.samples import AWKWARD_IDS, NOON, anonymous_id, at, new_id
from domain.ports import (
    AggregateQuery,
    Assignment,
    AssignmentStore,
    Conversion,
    ConversionStore,
    Event,
    EventStore,
    Exposure,
    ExposureScope,
    Figure,
    Identities,
    Measure,
    TrackedEvents,
    UnitCount,
)

X, Y, A, B = (new_id() for _ in range(4))


@pytest.mark.asyncio
class IdentitiesContract:
    """This suite tests an adapter of `Identities`.

    It needs `identities`, the store's `assignments`, `events` and `conversions`, and `tracked`.
    """

    async def test_an_id_is_linked_once_until_it_is_unlinked(self, identities: Identities) -> None:
        users, (one, two) = AWKWARD_IDS[:4], sorted(anonymous_id() for _ in range(2))
        [owner] = set(await asyncio.gather(*(identities.link(one, u, NOON, []) for u in users)))
        await identities.link(two, owner, NOON, [])
        assert await identities.owners([one, anonymous_id()]) == {one: owner}
        assert await identities.linked_to(owner) == [one, two]
        await identities.unlink([one])
        assert await identities.linked_to(owner) == [two]
        await identities.unlink([owner])
        assert await identities.owners([one, two]) == {}

    async def test_a_user_takes_a_variant_only_where_they_have_none(
        self, identities: Identities, assignments: AssignmentStore
    ) -> None:
        visitor, other = anonymous_id(), new_id()
        await identities.claim([Assignment(id_, visitor, A, NOON) for id_ in (X, Y, other)])
        await assignments.claim([own := Assignment(Y, "u1", B, at(1))])
        for user in ("u1", "u2"):
            await identities.link(visitor, user, at(2), [X, Y])
        assert set(await assignments.find("u1", [X, Y, other])) == {
            Assignment(X, "u1", A, NOON),
            own,
        }
        assert await assignments.find("u2", [X, Y]) == []
        [kept] = await identities.claim([Assignment(Y, visitor, B, at(3))])
        assert kept.variant_id == A

    async def test_links_that_are_made_together_each_take_their_own_variant(
        self, identities: Identities, assignments: AssignmentStore
    ) -> None:
        variants = {"u1": A, "u2": B, "u3": A}
        ids = {user: anonymous_id() for user in variants}
        await identities.claim([Assignment(X, ids[u], variants[u], NOON) for u in ids])
        links = (identities.link(ids[u], u, NOON, [Y] if u == "u3" else [X]) for u in ids)
        assert await asyncio.gather(*links) == list(ids)
        taken = [[row.variant_id for row in await assignments.find(u, [X])] for u in ids]
        assert taken == [[A], [B], []]

    async def test_a_link_and_first_assignments_that_race_leave_one_variant(
        self, identities: Identities, assignments: AssignmentStore
    ) -> None:
        async def race(user: str, head_start: float) -> set[str]:
            visitor = anonymous_id()

            async def log_in() -> list[Assignment]:
                await identities.link(visitor, user, NOON, [X])
                return await assignments.claim([Assignment(X, user, B, NOON)])

            logging_in = asyncio.create_task(log_in())
            await asyncio.sleep(head_start)
            given = await identities.claim([Assignment(X, visitor, A, NOON)])
            return {row.variant_id for row in (*given, *await logging_in)}

        for number in range(40):
            assert len(await race(f"u{number}", number / 10_000)) == 1

    async def test_a_device_cannot_choose_its_users_variant_through_a_linked_id(
        self, identities: Identities, assignments: AssignmentStore, events: EventStore
    ) -> None:
        await assignments.claim([Assignment(X, "u1", A, NOON)])
        made_up = Exposure(visitor := anonymous_id(), B, at(-9), True, awaits_assignment=True)
        await events.add_exposures(X, [made_up, Exposure("u1", A, at(1), True)])
        await identities.link(visitor, "u1", at(2), [])
        assert await events.units(ExposureScope(X, since=NOON)) == [UnitCount(0, A, 1, 0)]

    async def test_a_person_is_one_unit_in_the_variant_of_their_first_exposure(
        self,
        identities: Identities,
        events: EventStore,
        conversions: ConversionStore,
        tracked: TrackedEvents,
    ) -> None:
        phone, laptop, stranger = (anonymous_id() for _ in range(3))
        seen = [("u1", B, 2), (phone, A, 1), (laptop, A, 3), (stranger, B, 1)]
        await events.add_exposures(
            X,
            [
                Exposure(u, arm, at(n), True, attributes={"n": n, "large": 10**30})
                for u, arm, n in seen
            ],
        )
        for visitor in (phone, laptop):
            await identities.link(visitor, "u1", NOON, [])
        own = [Conversion(unit, "buy", 100, None, at(1.5)) for unit in ("u1", laptop)]
        await conversions.add(X, own, False)
        await tracked.add(
            [
                Event("user", unit, "buy", id_, value, at(minutes), from_device=unit == phone)
                for unit, id_, value, minutes in (
                    ("u1", "also anonymous", 1, 5), (phone, "also anonymous", 1000, 4),
                    (laptop, "twice", 2, 5), (phone, "twice", 1000, 4), (phone, "once", 4, 4),
                    (laptop, "baseline", 8, -5), (stranger, "once", 16, 4),
                )
            ]
        )  # fmt: skip

        scope = ExposureScope(X, until=at(60))
        found = await events.aggregates(scope)
        assert set(found.units) == {UnitCount(0, A, 1, 1), UnitCount(0, B, 1, 0)}
        assert [(c.variant_id, c.units, c.mean) for c in found.converters] == [(A, 1, 200)]
        assert await events.units(ExposureScope(X, excluded=(laptop,))) == [UnitCount(0, B, 1, 0)]

        spent = Measure((Figure("sum", "buy"), Figure("sum", "buy", baseline=timedelta(hours=1))))
        query = AggregateQuery(scope, (A, B), "user", (spent,), ("n",))
        rows = [row async for page in tracked.units(query) for row in page]
        assert {r.unit_id: (r.variant_id, r.exposed_at, r.attributes, r.numbers) for r in rows} == {
            "u1": (A, at(1), {"n": 1, "large": 10**30}, [207, 8]),
            stranger: (B, at(1), {"n": 1, "large": 10**30}, [16, 0]),
        }
        [sums] = await tracked.sums(query)
        whole = {c.variant_id: c.moments.centre for c in sums.cells if c.attribute is None}
        assert whole == {A: (207, 8), B: (16, 0)}

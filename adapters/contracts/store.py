import asyncio
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

import pytest
from msgspec.structs import replace

from adapters.contracts.samples import AWKWARD_IDS, NOON, at, new_id
from domain.errors import Conflict
from domain.experiments.editing import Editor
from domain.json_values import canonical, encode
from domain.ports import (
    Assignment,
    AssignmentStore,
    Change,
    Enrollment,
    EnrollmentStore,
    ExperimentStore,
    KeyOrder,
    State,
    Switch,
)


def _document(name: str, variants: str = "ab", **fields: Any) -> dict[str, Any]:
    share = Decimal(1) / len(variants)
    return {
        "name": name,
        "variants": [{"name": v, "allocation": share} for v in variants],
        **fields,
    }


async def _edit(store: ExperimentStore, decide: Callable[[Editor], list[Change]]) -> list[Change]:
    return list(await store.edit(lambda stored: decide(Editor(stored, "ada", NOON, new_id))))


@pytest.mark.asyncio
class ExperimentStoreContract:
    """This suite tests an adapter of `ExperimentStore`. It needs `experiments`."""

    async def test_an_experiment_comes_back_as_it_was_stored(
        self, experiments: ExperimentStore
    ) -> None:
        config = {"v": Decimal("2.10"), "one": Decimal("1.0"), "big": 10**30, "text": AWKWARD_IDS}
        document = _document(
            "all",
            status="active",
            config_format="plain",
            start_at="0001-01-01T00:00:00Z",
            end_at="9999-12-31T23:59:59.999999Z",
            traffic=Decimal("0.57"),
            layer={"name": "l", "range": [0, Decimal("0.5")]},
            targeting=[{"attribute": "v", "op": "in", "value": [Decimal("2.10"), True, "NO"]}],
            overrides={AWKWARD_IDS[0]: "b"},
        )
        document["variants"][1] |= {"config": config, "enroll": True, "description": "é"}
        [change] = await _edit(experiments, lambda editor: editor.create(document))
        assert canonical(await experiments.load()) == canonical([change.experiment])
        assert canonical(await experiments.audit(change.entry.experiment_id)) == canonical(
            [change.entry]
        )

    async def test_every_change_gives_a_new_version(self, experiments: ExperimentStore) -> None:
        versions = [await experiments.version()]
        edits: list[Callable[[Editor], list[Change]]] = [
            lambda editor: editor.create(_document("x")),
            lambda editor: editor.patch("x", {"description": "new"}, None),
            lambda editor: editor.delete("x", None),
        ]
        for edit in edits:
            await _edit(experiments, edit)
            versions.append(await experiments.version())
        assert len(set(versions)) == 4
        assert await experiments.load() == []

    async def test_variants_keep_the_order_given(self, experiments: ExperimentStore) -> None:
        await _edit(experiments, lambda editor: editor.create(_document("x", "zy")))
        for order in ("yz", "yzba", "ab"):
            fields = {"variants": _document("x", order)["variants"]}
            await _edit(experiments, partial(Editor.patch, key="x", fields=fields, revisions=None))
            [stored] = await experiments.load()
            assert "".join(variant.name for variant in stored.definition.variants) == order

    async def test_an_edit_that_raises_leaves_nothing(self, experiments: ExperimentStore) -> None:
        await _edit(experiments, lambda editor: editor.create(_document("x")))
        before = await experiments.load(), await experiments.version()
        with pytest.raises(Conflict):
            await _edit(experiments, lambda editor: editor.create(_document("x")))
        assert (await experiments.load(), await experiments.version()) == before

    async def test_racing_edits_each_see_the_one_before(self, experiments: ExperimentStore) -> None:
        layer = {"name": "l", "range": [0, 1]}
        documents = [_document(f"x{i}", status="active", layer=layer) for i in range(8)]
        outcomes = await asyncio.gather(
            *(_edit(experiments, partial(Editor.create, document=d)) for d in documents),
            return_exceptions=True,
        )
        assert sum(isinstance(outcome, Conflict) for outcome in outcomes) == 7
        assert len(await experiments.load()) == 1


@pytest.mark.asyncio
class KeyOrderContract:
    """This suite tests an adapter of `KeyOrder`. It needs `key_order`, and its `experiments`."""

    async def test_a_configs_keys_come_back_in_the_order_last_written(
        self, key_order: KeyOrder, experiments: ExperimentStore
    ) -> None:
        assert key_order.keeps_key_order()
        for keys in (["label", "why", *AWKWARD_IDS], ["why", *AWKWARD_IDS[::-1], "label"]):
            document = _document("x", "a", config_format="plain")
            config = {"tools": [1, [dict.fromkeys(keys, 1)], {}], "a": None}
            document["variants"][0]["config"] = config

            def apply(stored: Any, document: Any = document) -> list[Change]:
                editor = Editor(stored, "ada", NOON, new_id, keeps_key_order=True)
                return editor.apply([document], resume=False)[0]

            [change] = await experiments.edit(apply)
            [stored] = await experiments.load()
            assert encode(stored.definition.variants[0].config) == encode(config)
            assert not await experiments.edit(apply)
        assert encode((await experiments.audit(stored.id))[-1]) == encode(change.entry)


@pytest.mark.asyncio
class AssignmentStoreContract:
    """This suite tests an adapter of `AssignmentStore`. It needs `assignments`."""

    async def test_the_first_writer_wins(self, assignments: AssignmentStore) -> None:
        first = Assignment(new_id(), "u1", new_id(), at(0))
        other = Assignment(new_id(), "u1", new_id(), at(1))
        assert await assignments.claim([first]) == [first]
        late = replace(first, variant_id=new_id(), assigned_at=at(1))
        assert await assignments.claim([other, late]) == [other, first]

    async def test_racing_claims_all_get_the_same_row(self, assignments: AssignmentStore) -> None:
        experiment = new_id()

        async def claim(delay: int) -> list[Assignment]:
            await asyncio.sleep(delay / 5000)
            return await assignments.claim([Assignment(experiment, "u1", new_id(), at(delay))])

        answers = await asyncio.gather(*map(claim, range(20)))
        assert answers == [await assignments.find("u1", [experiment])] * 20

    async def test_find_gives_only_what_is_stored(self, assignments: AssignmentStore) -> None:
        experiment = new_id()
        rows = [Assignment(experiment, unit, new_id(), NOON) for unit in [*AWKWARD_IDS, "a", "A"]]
        await assignments.claim(rows)
        for row in rows:
            assert await assignments.find(row.unit_id, [new_id(), experiment]) == [row]
        assert await assignments.find("nobody", [experiment]) == []

    async def test_a_cancelled_caller_fails_no_other(self, assignments: AssignmentStore) -> None:
        rows = [Assignment(new_id(), "u1", new_id(), NOON) for _ in range(3)]
        tasks = [asyncio.create_task(assignments.claim([row])) for row in rows]
        await asyncio.sleep(0)
        tasks[0].cancel()
        assert await asyncio.gather(*tasks[1:]) == [[rows[1]], [rows[2]]]


def _enrollment(user_id: str, state: State = "pending", minute: int = 0) -> Enrollment:
    return Enrollment(user_id, state, new_id(), NOON, at(-minute), at(minute))


@pytest.mark.asyncio
class EnrollmentStoreContract:
    """This suite tests an adapter of `EnrollmentStore`. It needs `enrollments`."""

    async def test_one_of_racing_claims_wins(self, enrollments: EnrollmentStore) -> None:
        claims = [_enrollment("u1") for _ in range(20)]
        [stored] = set(await asyncio.gather(*map(enrollments.claim, claims)))
        assert stored in claims
        assert await enrollments.find(["u1", "nobody"]) == [stored]

    async def test_closing_stops_only_new_claims(self, enrollments: EnrollmentStore) -> None:
        known = await enrollments.claim(_enrollment("known"))
        await enrollments.set_switch(open=False)
        assert await enrollments.claim(_enrollment("new")) is None
        assert await enrollments.claim(_enrollment("known")) == known
        assert await enrollments.add([_enrollment("known"), _enrollment("adopted")]) == 1
        assert await enrollments.counts() == {"pending": 2}

    async def test_the_switch_changes_only_what_is_given(
        self, enrollments: EnrollmentStore
    ) -> None:
        assert await enrollments.switch() == Switch(open=True, sweeping=False)
        await enrollments.set_switch(open=False, sweeping=True)
        await enrollments.set_switch(open=True)
        assert await enrollments.switch() == Switch(open=True, sweeping=True)

    async def test_one_of_racing_swaps_wins(self, enrollments: EnrollmentStore) -> None:
        rows = [_enrollment(user_id) for user_id in AWKWARD_IDS]
        await enrollments.add(rows)
        rivals = [
            [
                (row, replace(row, state="failed", error=str(n)))
                for row in rows[:: 1 if n % 2 else -1]
            ]
            for n in range(6)
        ]
        won = [row for each in await asyncio.gather(*map(enrollments.swap, rivals)) for row in each]
        assert len(won) == len(rows)
        assert set(await enrollments.find(AWKWARD_IDS)) == set(won)

    async def test_a_row_that_has_changed_is_not_removed(
        self, enrollments: EnrollmentStore
    ) -> None:
        await enrollments.claim(claim := _enrollment("u1"))
        await enrollments.swap([(claim, promised := replace(claim, promised=True))])
        assert not await enrollments.remove(claim)
        assert await enrollments.remove(promised)
        assert await enrollments.find(["u1"]) == []

    async def test_pages_go_by_state_id_and_age(self, enrollments: EnrollmentStore) -> None:
        a, b, c = _enrollment("a", minute=9), _enrollment("b", minute=1), _enrollment("c", minute=2)
        await enrollments.add([c, a, _enrollment("bb", "ready"), b])
        assert await enrollments.page("pending", "", 2) == [a, b]
        assert await enrollments.page("pending", "b", 2) == [c]
        assert await enrollments.page("pending", "", 9, changed_before=at(5)) == [b, c]
        assert await enrollments.oldest_request(["pending", "queued"]) == at(-9)
        assert await enrollments.oldest_request(["failed"]) is None

    async def test_empty_batches_are_allowed(self, enrollments: EnrollmentStore) -> None:
        assert await enrollments.find([]) == []
        assert await enrollments.add([]) == 0
        assert await enrollments.swap([]) == []

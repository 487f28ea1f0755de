"""Experiments and their audit log."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import msgspec
from asyncpg import Record

from adapters.postgres import key_order, stored_conditions
from adapters.postgres.arrays import write_rows
from adapters.postgres.database import Connection, Database
from domain.experiments.experiment import Definition, Difference, Lifetime, Variant
from domain.json_values import MAX_DEPTH, deeper_than, encode
from domain.ports import Analysis, AuditEntry, Change, Decide, Experiment

# Other tools may write these columns. Every other field of a definition goes into `entry_rules`.
_COLUMNS = (
    "id",
    "name",
    "description",
    "status",
    "unit_type",
    "start_at",
    "end_at",
    "config_format",
)
_RULES = [name for name in Definition.__struct_fields__ if name not in (*_COLUMNS, "variants")]
# These fields of an analysis are stored beside it. A process of the second release, which may
# still be running, ignores a field there, but refuses every definition for one inside it.
_BESIDE_ANALYSIS = ("min_days", "follow_up_days", "one_look")
# A roll-out's analysis is stored under this name. A process that knows no roll-outs then serves the
# experiment and decides nothing. It would otherwise say ship too soon, or, if there is no primary
# metric, refuse every definition.
_ROLLOUT_ANALYSIS = "rollout_analysis"
_EntryRules = msgspec.defstruct(
    "_EntryRules",
    [
        (field.name, field.type | msgspec.UnsetType, msgspec.UNSET)
        for field in (*msgspec.structs.fields(Definition), *msgspec.structs.fields(Analysis))
        if field.name in (*_RULES, *_BESIDE_ANALYSIS)
    ]
    + [(_ROLLOUT_ANALYSIS, Analysis | msgspec.UnsetType, msgspec.UNSET)],
)

_read_rules = msgspec.json.Decoder(_EntryRules, float_hook=Decimal).decode
read_changes = msgspec.json.Decoder(tuple[Difference, ...], float_hook=Decimal).decode
_read_json = msgspec.json.Decoder(float_hook=Decimal).decode

# Other tools can store times that Python cannot hold, such as infinity.
_EXPERIMENTS = """
    SELECT id::text, name, description, status, unit_type, config_format, entry_rules, lifetime,
           revision, {start_at}, {end_at}, {created_at}, {updated_at}
    FROM exp.experiments WHERE id = ANY($1)
""".format_map(
    {
        column: f"CASE WHEN {column} < '0001-01-01Z' THEN '0001-01-01Z' "
        f"WHEN {column} > '9999-12-31 23:59:59.999999Z' THEN '9999-12-31 23:59:59.999999Z' "
        f"ELSE {column} END AS {column}"
        for column in ("start_at", "end_at", "created_at", "updated_at")
    }
)
# Any write to a row changes its xmin, and a trigger writes it when its variants change. TRUNCATE
# fires no such trigger, but gives the table a new file.
_STAMPS = """
    SELECT string_agg(concat(id, xmin, '.', revision, '.', file), ' ' ORDER BY name COLLATE "C")
    FROM exp.experiments, pg_relation_filenode('exp.variants') AS file
"""
_UUID_LENGTH = 36
_SAVE_EXPERIMENTS = """
    INSERT INTO exp.experiments (id, name, description, status, unit_type, start_at, end_at,
                                 config_format, entry_rules, lifetime, revision, created_at,
                                 updated_at)
    SELECT * FROM unnest(
        $1::uuid[], $2::text[], $3::text[], $4::text[], $5::text[], $6::timestamptz[],
        $7::timestamptz[], $8::text[], $9::jsonb[], $10::jsonb[], $11::bigint[],
        $12::timestamptz[], $13::timestamptz[]
    )
    ON CONFLICT (id) DO UPDATE
    SET (name, description, status, unit_type, start_at, end_at, config_format, entry_rules,
         lifetime, revision, updated_at) =
        (excluded.name, excluded.description, excluded.status, excluded.unit_type,
         excluded.start_at, excluded.end_at, excluded.config_format, excluded.entry_rules,
         excluded.lifetime, excluded.revision, excluded.updated_at)
"""
_SAVE_VARIANTS = """
    INSERT INTO exp.variants
        (id, experiment_id, name, description, allocation, enroll, config, key_order, created_at)
    SELECT id, experiment_id, name, description, allocation, enroll, config, key_order,
           greatest(now(), latest)
    FROM unnest(
        $1::uuid[], $2::uuid[], $3::text[], $4::text[], $5::numeric[], $6::boolean[], $7::jsonb[],
        $8::text[]
    ) WITH ORDINALITY
        AS sent (id, experiment_id, name, description, allocation, enroll, config, key_order)
    LEFT JOIN (
        SELECT experiment_id, max(created_at) AS latest FROM exp.variants
        WHERE experiment_id = ANY($2) GROUP BY experiment_id
    ) AS stored USING (experiment_id)
    ORDER BY ordinality
    ON CONFLICT (id) DO UPDATE
    SET (description, allocation, enroll, config, key_order) =
        (excluded.description, excluded.allocation, excluded.enroll, excluded.config,
         excluded.key_order)
"""
_ADD_ENTRIES = """
    INSERT INTO exp.audit (experiment_id, at, actor, action, revision, changes, why, key_order)
    SELECT * FROM unnest(
        $1::uuid[], $2::timestamptz[], $3::text[], $4::text[], $5::bigint[], $6::jsonb[],
        $7::text[], $8::text[]
    )
"""


class PostgresExperiments:
    """This stores experiments and their audit log in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._by_stamp: dict[str, Experiment] = {}

    def keeps_key_order(self) -> bool:
        return True

    async def version(self) -> str:
        [row] = await self._database.fetch("SELECT version FROM exp.definitions_version")
        return str(row["version"])

    async def load(self) -> list[Experiment]:
        return await self._database.snapshot(self._load)

    async def edit(self, decide: Decide) -> Sequence[Change]:
        async def work(connection: Connection) -> Sequence[Change]:
            stored = await self.load_for_edit(connection)
            await save(connection, stored, changes := decide(stored))
            return changes

        return await self._database.transaction(work)

    async def audit(self, experiment_id: str) -> list[AuditEntry]:
        rows = await self._database.fetch(
            "SELECT at, actor, action, revision, changes, why, key_order FROM exp.audit "
            "WHERE experiment_id = $1 ORDER BY id",
            experiment_id,
        )
        return [_entry(experiment_id, row) for row in rows]

    async def load_for_edit(self, connection: Connection) -> list[Experiment]:
        await connection.execute(
            "SELECT FROM exp.definitions_version FOR UPDATE; SET LOCAL sortition.editing = 'on'"
        )
        return await self._load(connection)

    async def _load(self, connection: Connection) -> list[Experiment]:
        """Only those that have changed are read. The others are the same objects as last time."""
        stamps, known = (await connection.fetchval(_STAMPS) or "").split(), self._by_stamp
        changed = [stamp[:_UUID_LENGTH] for stamp in stamps if stamp not in known]
        read = await _read(connection, changed) if changed else {}
        self._by_stamp = {s: known.get(s) or read[s[:_UUID_LENGTH]] for s in stamps}
        return list(self._by_stamp.values())


async def _read(connection: Connection, ids: list[str]) -> dict[str, Experiment]:
    variants = defaultdict(list)
    for row in await connection.fetch(
        "SELECT experiment_id::text, id::text, name, description, allocation, enroll, config, "
        "key_order FROM exp.variants WHERE experiment_id = ANY($1) ORDER BY created_at, position",
        ids,
    ):
        fields = dict(row)
        fields["config"] = key_order.config_in_order(
            _config(row["config"]), fields.pop("key_order")
        )
        variants[fields.pop("experiment_id")].append(Variant(**fields))
    rows = await connection.fetch(_EXPERIMENTS, ids)
    return {row["id"]: _experiment(row, variants[row["id"]]) for row in rows}


def _config(stored: str | None) -> Any:
    """What cannot be read stays text, and is then served as any other bad config is."""
    try:
        config = _read_json(stored or "null")
    except (msgspec.MsgspecError, RecursionError):
        return stored
    return stored if deeper_than(config, MAX_DEPTH) else config


def _experiment(row: Record, variants: list[Variant]) -> Experiment:
    rules = msgspec.structs.asdict(_read_rules(row["entry_rules"]))
    fields = {name: value for name, value in rules.items() if value is not msgspec.UNSET}
    options = {name: fields.pop(name) for name in _BESIDE_ANALYSIS if name in fields}
    fields["targeting"] = tuple(map(stored_conditions.as_written, fields.get("targeting", ())))
    if _ROLLOUT_ANALYSIS in fields:
        fields["analysis"] = fields.pop(_ROLLOUT_ANALYSIS)
    elif fields.get("analysis"):
        fields["analysis"] = Analysis(**msgspec.structs.asdict(fields["analysis"]) | options)
    for name in _COLUMNS:
        fields[name] = _utc(row[name]) if isinstance(row[name], datetime) else row[name]
    definition = Definition(variants=tuple(variants), **fields)
    lifetime = msgspec.json.decode(row["lifetime"], type=Lifetime)
    created_at, updated_at = _utc(row["created_at"]), _utc(row["updated_at"])
    return Experiment(definition, row["revision"], created_at, updated_at, lifetime)


def _entry(experiment_id: str, row: Record) -> AuditEntry:
    at, actor, action, revision, changes, why, order = row
    in_order = key_order.changes_in_order(read_changes(changes), order)
    return AuditEntry(experiment_id, at, actor, action, revision, in_order, why)


def _utc(time: datetime) -> datetime:
    return time.replace(tzinfo=UTC)


def _json(value: object) -> str:
    return encode(value).decode()


async def save(
    connection: Connection, before: Sequence[Experiment], changes: Sequence[Change]
) -> None:
    if not changes:
        return
    stored = {experiment.id: experiment.definition.variants for experiment in before}
    kept = [change.experiment for change in changes if change.experiment]
    deleted = [change.entry.experiment_id for change in changes if not change.experiment]
    # Variants are in order of creation, so a draft that is rearranged gets them all anew.
    rearranged = [e.id for e in kept if not _extends(e.definition.variants, stored.get(e.id, ()))]
    await connection.execute("DELETE FROM exp.experiments WHERE id = ANY($1)", deleted)
    await connection.execute("DELETE FROM exp.variants WHERE experiment_id = ANY($1)", rearranged)
    await write_rows(connection, _SAVE_EXPERIMENTS, [_experiment_row(e) for e in kept])
    await write_rows(
        connection,
        _SAVE_VARIANTS,
        [
            _variant_row(e.id, v)
            for e in kept
            if _json(e.definition.variants) != _json(stored.get(e.id))
            for v in e.definition.variants
        ],
    )
    await write_rows(connection, _ADD_ENTRIES, [_entry_row(change.entry) for change in changes])


def _variant_row(experiment_id: str, variant: Variant) -> tuple[object, ...]:
    config = None if variant.config is None else _json(variant.config)
    return (
        variant.id, experiment_id, variant.name, variant.description, variant.allocation,
        variant.enroll, config, key_order.of_config(variant.config),
    )  # fmt: skip


def _entry_row(entry: AuditEntry) -> tuple[object, ...]:
    return (
        entry.experiment_id, entry.at, entry.actor, entry.action, entry.revision,
        _json(entry.changes), entry.why, key_order.of_changes(entry.changes),
    )  # fmt: skip


def _extends(new: tuple[Variant, ...], old: tuple[Variant, ...]) -> bool:
    return [(v.id, v.name) for v in new[: len(old)]] == [(v.id, v.name) for v in old]


def _experiment_row(experiment: Experiment) -> tuple[object, ...]:
    fields = msgspec.structs.asdict(experiment.definition)
    rules = {name: fields[name] for name in _RULES}
    rules["targeting"] = [*map(stored_conditions.as_stored, experiment.definition.targeting)]
    analysis = experiment.definition.analysis
    if analysis and experiment.definition.rollout:
        rules |= {"analysis": None, _ROLLOUT_ANALYSIS: analysis}
    elif analysis:
        rules["analysis"] = inside = msgspec.structs.asdict(analysis)
        rules |= {name: inside.pop(name) for name in _BESIDE_ANALYSIS}
    return (
        *(fields[name] for name in _COLUMNS),
        _json(rules), _json(experiment.lifetime), experiment.revision, experiment.created_at,
        experiment.updated_at,
    )  # fmt: skip

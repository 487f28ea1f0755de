"""What each slot must be allowed to do. docs/reference/servers.md lists the same for operators."""

from adapters.postgres.database import Database

_ADD = "SELECT INSERT"
_ADD_AND_ERASE = "SELECT INSERT DELETE"
_CHANGE = "SELECT INSERT UPDATE"
_ALL = "SELECT INSERT UPDATE DELETE"


class _Check:
    """This checks that the database takes writes, and grants a slot's privileges."""

    rights: dict[str, str]

    def __init__(self, database: Database) -> None:
        self._database = database

    async def check(self) -> None:
        await self._database.check(self.rights)


class StoreCheck(_Check):
    """This checks the privileges that the `store` slot needs."""

    rights = {
        "exp.experiments": _ALL,
        "exp.variants": _ALL,
        "exp.definitions_version": "SELECT UPDATE",
        "exp.audit": _CHANGE,
        "exp.assignments": _ADD_AND_ERASE,
        "exp.exposures": _ALL,
        "exp.conversions": _ALL,
        "exp.links": _ADD_AND_ERASE,
        "exp.erased": _ADD,
        "exp.pending_erasures": _ALL,
        "exp.events": "SELECT DELETE",
        "exp.key_conflicts": _ADD,
        "exp.device_metrics": _ADD,
        "exp.metrics": _ADD,
        "exp.metric_definitions": _ALL,
        "exp.metric_audit": _CHANGE,
        "exp.flags": _ALL,
        "exp.flag_audit": _CHANGE,
        "exp.flag_reads": _CHANGE,
        "exp.results": _CHANGE,
        "exp.analysis_turn": "SELECT UPDATE",
        "exp.enrollments": _ALL,
        "exp.enrollment_switch": "SELECT UPDATE",
    }


class QueueCheck(_Check):
    """This checks the privileges that the `queue` slot needs."""

    rights = {"exp.queue": _ALL, "exp.dead_letters": _ADD_AND_ERASE}


class GraphCheck(_Check):
    """This checks the privileges that the `graph` slot needs."""

    rights = {"exp.products": _CHANGE, "exp.purchases": _ADD_AND_ERASE}


class EventsCheck(_Check):
    """This checks the privileges that the `events` slot needs."""

    rights = {"exp.events": _ALL}

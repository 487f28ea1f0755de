"""The demo's feature flag: on for staff, and for a tenth of everyone else."""

from decimal import Decimal

from dishka import AsyncContainer

from application.experiments.manage import ManageExperiments
from application.flags.manage import ManageFlags

_STAFF = {"attribute": "email", "op": "ends_with", "value": "@example.com"}
_FLAG = {
    "name": "saved_carts",
    "description": "Saving a cart for later, which staff have had first",
    "default": False,
    "rules": [{"targeting": [_STAFF], "value": True}, {"share": Decimal("0.1"), "value": True}],
}


async def add(container: AsyncContainer, actor: str) -> None:
    """Create the flag, unless a flag or an experiment already has its name."""
    flags, experiments = await container.get(ManageFlags), await container.get(ManageExperiments)
    taken = {flag.name for flag in await flags.all()} | {e.name for e in await experiments.all()}
    if _FLAG["name"] not in taken:
        await flags.create(actor, _FLAG)

"""What an adapter may add to its slot's ports. Its provider names the type that has each."""

from typing import Protocol


class Schema(Protocol):
    """Prepare an adapter's storage. The provider's attribute `schema` names the type."""

    async def migrate(self) -> None:
        """Create or update what the adapter stores in, however long that takes.

        It is safe to repeat, and to run beside other processes, those of earlier versions too.
        """


class HealthCheck(Protocol):
    """Check an adapter's dependency. The provider's attribute `health_check` names the type."""

    async def check(self) -> None:
        """Raise `Unusable` if the dependency cannot do its job, or `Unavailable` if unreachable.

        It is called at start, for `/ready` and every few seconds, and changes nothing that is kept.
        """

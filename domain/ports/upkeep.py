"""What an adapter may add to its slot's ports. Its provider names the type that has each."""

from typing import Protocol


class Schema(Protocol):
    """Named by the provider's attribute `schema`."""

    async def migrate(self) -> None:
        """Create or update what the adapter stores in, however long that takes.

        It is safe to repeat, and to run beside other processes, those of earlier versions too.
        """


class HealthCheck(Protocol):
    """Named by the provider's attribute `health_check`."""

    async def check(self) -> None:
        """Raise `Unusable` if the dependency cannot do its job, and `Unavailable` if it is away.

        It is called at start, for `/ready` and every few seconds, and changes nothing that is kept.
        """

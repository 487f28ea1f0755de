"""The rate limits on requests for assignments."""

from collections.abc import Awaitable

from msgspec import Struct

from application import rate_keys
from application.measurement.devices import Devices
from domain.assignment.entry import RequestedUnit
from domain.errors import RateLimited
from domain.ports import RateLimiter


class AssignmentLimitsPolicy(Struct, frozen=True):
    """The limit is for each unit, and 0 is no limit."""

    requests_per_minute: int


class AssignmentLimits:
    """Count requests for assignments against their unit, and a visitor's against its address."""

    def __init__(
        self, limiter: RateLimiter, devices: Devices, policy: AssignmentLimitsPolicy
    ) -> None:
        self._limiter = limiter
        self._limit = policy.requests_per_minute
        self.count_visit = devices.count_visit

    def start_count(self, unit: RequestedUnit) -> Awaitable[float] | None:
        """Count a unit's request, if there is a limit. The result is 0, or the seconds to wait."""
        if not self._limit:
            return None
        key = rate_keys.of_assignments(unit.type or "user", unit.id)
        return self._limiter.hit(key, self._limit, 60)

    def exceeded(self, wait: float) -> RateLimited:
        """Return the error for a unit that has to wait."""
        return RateLimited(
            f"the rate limit was exceeded: more than {self._limit} requests a minute for this unit",
            wait,
        )

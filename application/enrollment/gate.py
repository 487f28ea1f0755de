"""The stream gate: whose live purchases may go into the graph."""

from msgspec import Struct

from application.enrollment.keys import ENROLLED_KEY
from application.enrollment.refusals import refused_of
from application.erasure.guard import ErasureGuard
from domain.enrollment.states import GATE_OPEN
from domain.errors import Unavailable
from domain.ports import EnrollmentStore, Flag, KeyCache


class Admission(Struct):
    """`undecided` has the users of whom the flag can never tell, each with the reason."""

    admitted: set[str]
    undecided: dict[str, str]
    cache_was_down: bool


class Gate:
    """Admit the users who are flagged or enrolled, unless they are erased."""

    def __init__(
        self, flag: Flag, cache: KeyCache, store: EnrollmentStore, erased: ErasureGuard
    ) -> None:
        self._flag = flag
        self._cache = cache
        self._store = store
        self._erased = erased

    async def __call__(self, user_ids: set[str]) -> Admission:
        flagged: set[str] = set()

        async def ask_flag(some: list[str]) -> None:
            flagged.update(await self._flag.enabled(some))

        try:
            undecided = await refused_of(list(user_ids), ask_flag)
        except Unavailable:
            # The flag is not needed if all of them are enrolled.
            admitted, _ = await self._enrolled(user_ids)
            if admitted != user_ids:
                raise
            undecided, cache_was_down = {}, False
        else:
            others = user_ids - flagged if flagged else user_ids
            enrolled, cache_was_down = await self._enrolled(others)
            admitted = flagged | enrolled

        if admitted or undecided:
            # A flag may admit an erased user, whose unreadable purchase would be dead-lettered.
            await self._erased.refresh_if_stale()
            erased = self._erased.among({*admitted, *undecided})
            admitted -= erased
            undecided = {user: why for user, why in undecided.items() if user not in erased}
        return Admission(admitted, undecided, cache_was_down)

    async def _enrolled(self, user_ids: set[str]) -> tuple[set[str], bool]:
        """Return the users who are enrolled, and whether the cache was unreachable.

        That a user is not enrolled is never cached: their very next event may have to pass.
        """
        if not user_ids:
            return set(), False
        try:
            keys = await self._cache.get([ENROLLED_KEY + user for user in user_ids])
        except Unavailable:
            enrolled, cache_was_down = set(), True
        else:
            enrolled = {user for user, key in zip(user_ids, keys, strict=True) if key is not None}
            cache_was_down = False
        missed = list(user_ids - enrolled)
        if missed:
            enrolled |= {e.user_id for e in await self._store.find(missed) if e.state in GATE_OPEN}
        return enrolled, cache_was_down

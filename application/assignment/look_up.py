"""All that concerns one unit, for whoever has to say why it got what it got. Nothing is stored."""

from msgspec import Struct

from application.assignment.sticky import StickyAssignments
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from domain.assignment.entry import Assignment, CompiledExperiment, RequestedUnit
from domain.assignment.explanation import Explanation, explain
from domain.enrollment.states import Enrollment
from domain.errors import Unavailable
from domain.flags.explanation import FlagExplanation, explain_flag
from domain.ports import (
    Clock,
    Cohorts,
    EnrollmentStore,
    Event,
    Exposure,
    Identities,
    TrackedEvents,
)

EVENTS_SHOWN = 50


class Standing(Struct, frozen=True):
    """A unit's place in one experiment. `explanation` is of what it would get if it asked now."""

    compiled: CompiledExperiment
    explanation: Explanation
    assignment: Assignment | None
    exposure: Exposure | None


class Profile(Struct):
    """What is known of a unit, its own experiments first. `problems` name what was not read."""

    standings: list[Standing] = []
    events: list[Event] = []
    enrollment: Enrollment | None = None
    problems: list[str] = []
    linked_ids: list[str] = []
    may_be_erased: bool = False
    is_erased: bool = False
    flags: list[FlagExplanation] = []


class LookUp:
    """Gather one unit's assignments, exposures, events, enrollment and flags, and store nothing."""

    def __init__(
        self,
        definitions: Definitions,
        sticky: StickyAssignments,
        cohorts: Cohorts,
        events: TrackedEvents,
        enrollments: EnrollmentStore,
        identities: Identities,
        erased: ErasureGuard,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._sticky = sticky
        self._cohorts = cohorts
        self._events = events
        self._enrollments = enrollments
        self._identities = identities
        self._erased = erased
        self._clock = clock

    async def __call__(self, unit: RequestedUnit) -> Profile:
        await self._definitions.refresh()
        unit_type, profile = unit.type or "user", Profile()
        # Nothing is stored for a flag, so an erased id has its values too.
        profile.flags = [
            explain_flag(flag, unit_type, unit.id, unit.context)
            for flag in self._definitions.flags.values()
            if flag.definition.unit_type == unit_type and not flag.definition.archived
        ]
        if unit_type in self._erased.unit_types:
            await self._erased.refresh()
            owners = await self._identities.owners([unit.id])
            profile.linked_ids = [*owners.values(), *await self._identities.linked_to(unit.id)]
            profile.may_be_erased, profile.is_erased = True, unit.id in self._erased
        if profile.is_erased:
            return profile
        of_its_type = {
            compiled.id: compiled
            for compiled in self._definitions.by_name.values()
            if compiled.definition.unit_type == unit_type
        }
        given = await self._sticky.find(unit.id, of_its_type.values())
        seen: dict[str, Exposure] = {}
        try:
            seen = await self._cohorts.exposures_of(unit.id, [*of_its_type])
            profile.events = await self._events.recent(unit_type, unit.id, EVENTS_SHOWN)
        except Unavailable as error:
            profile.problems.append(str(error))
        if unit_type == "user":
            profile.enrollment = next(iter(await self._enrollments.find([unit.id])), None)

        now = self._clock.now()
        for id_, compiled in of_its_type.items():
            assignment, exposure, definition = given.get(id_), seen.get(id_), compiled.definition
            is_over = definition.status == "completed" and not compiled.serves(unit.id, now)
            if assignment or exposure or not is_over:
                stored = assignment.variant_id if assignment else None
                why = explain(compiled, unit_type, unit.id, unit.context, now, stored)
                profile.standings.append(Standing(compiled, why, assignment, exposure))
        profile.standings.sort(key=lambda each: not (each.assignment or each.exposure))
        return profile

"""The OpenFeature provider. Install `sortition-client[openfeature]`."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from openfeature.evaluation_context import EvaluationContext
from openfeature.exception import ErrorCode
from openfeature.flag_evaluation import FlagResolutionDetails, FlagValueType, Reason
from openfeature.provider import AbstractProvider
from openfeature.provider.metadata import Metadata
from openfeature.track import TrackingEventDetails

from sortition_client.client import Sortition
from sortition_client.mistakes import Mistakes

T = TypeVar("T")
Structure = Sequence[FlagValueType] | Mapping[str, FlagValueType]

_ERRORS = {"NOT_FOUND": ErrorCode.FLAG_NOT_FOUND, "ERROR": ErrorCode.GENERAL}


class SortitionProvider(AbstractProvider):
    """A flag is an experiment, and the targeting key is the unit's id."""

    def __init__(self, sortition: Sortition) -> None:
        super().__init__()
        self._sortition = sortition
        self._mistakes = Mistakes()

    def get_metadata(self) -> Metadata:
        return Metadata("sortition")

    def shutdown(self) -> None:
        self._sortition.close()

    def track(
        self,
        tracking_event_name: str,
        evaluation_context: EvaluationContext | None = None,
        tracking_event_details: TrackingEventDetails | None = None,
    ) -> None:
        """An attribute `id` of the details is the event's id, and the others are its properties."""
        context = evaluation_context or EvaluationContext()
        details = tracking_event_details or TrackingEventDetails()
        properties = dict(details.attributes)
        self._sortition.track(
            tracking_event_name,
            context.targeting_key,
            details.value,
            id=properties.pop("id", None),
            properties=properties,
            unit_type=str(context.attributes.get("unit_type", "user")),
        )

    def resolve_boolean_details(
        self,
        flag_key: str,
        default_value: bool,
        evaluation_context: EvaluationContext | None = None,
    ) -> FlagResolutionDetails[bool]:
        return self._resolve(flag_key, default_value, evaluation_context, bool)

    def resolve_string_details(
        self, flag_key: str, default_value: str, evaluation_context: EvaluationContext | None = None
    ) -> FlagResolutionDetails[str]:
        return self._resolve(flag_key, default_value, evaluation_context, str)

    def resolve_integer_details(
        self, flag_key: str, default_value: int, evaluation_context: EvaluationContext | None = None
    ) -> FlagResolutionDetails[int]:
        return self._resolve(flag_key, default_value, evaluation_context, int)

    def resolve_float_details(
        self,
        flag_key: str,
        default_value: float,
        evaluation_context: EvaluationContext | None = None,
    ) -> FlagResolutionDetails[float]:
        return self._resolve(flag_key, default_value, evaluation_context, float, int)

    def resolve_object_details(
        self,
        flag_key: str,
        default_value: Structure,
        evaluation_context: EvaluationContext | None = None,
    ) -> FlagResolutionDetails[Structure]:
        return self._resolve(flag_key, default_value, evaluation_context, dict, list)

    def _resolve(
        self, flag: str, default: T, context: EvaluationContext | None, *types: type
    ) -> FlagResolutionDetails[T]:
        if not (context and context.targeting_key):
            return _failed(default, ErrorCode.TARGETING_KEY_MISSING)
        answer = self._sortition.peek(flag, context.targeting_key, context.attributes)
        if answer.reason in _ERRORS:
            return _failed(default, _ERRORS[answer.reason])
        if answer.variant is None:
            return FlagResolutionDetails(default, reason=Reason.DISABLED)
        if type(answer.value) not in types:
            message = "the value of %r is a %s, and not a %s, so the default is used"
            self._mistakes.log(message, flag, type(answer.value).__name__, types[0].__name__)
            return _failed(default, ErrorCode.TYPE_MISMATCH)
        self._sortition.expose(flag, context.targeting_key, answer, context.attributes)
        value: Any = float(answer.value) if float in types else answer.value
        reason = Reason.STALE if answer.is_stale else answer.reason
        return FlagResolutionDetails(value, reason=reason, variant=answer.variant)


def _failed(default: T, code: ErrorCode) -> FlagResolutionDetails[T]:
    return FlagResolutionDetails(default, code, reason=Reason.ERROR)

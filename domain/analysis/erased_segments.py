"""Results without the ids of erased users, which they hold only as the values of segments.

A document is the JSON of results, or of their findings alone. It is edited as plain JSON, so that
it gains and loses no field, whichever release wrote it.
"""

from collections.abc import Collection
from typing import Any

from msgspec import json

from domain.experiments.id_values import ERASED, means_the_user


def segment_values(document: str) -> set[str]:
    return {segment["value"] for segment in _segments(json.decode(document))}


def results_without(document: str, unit_ids: Collection[str], unit_types: Collection[str]) -> str:
    """A segment of one of these ids gets a placeholder as its value. Every number stays."""
    if not unit_ids:
        return document
    results = json.decode(document)
    theirs = [
        segment
        for segment in _segments(results)
        if segment["value"] in unit_ids and _is_of_a_user(segment, unit_types)
    ]
    for segment in theirs:
        segment["value"] = ERASED
    return json.encode(results).decode() if theirs else document


def _segments(results: dict[str, Any]) -> list[dict[str, Any]]:
    findings = results if "decisions" in results else results.get("analysis") or {}
    return [segment for metric in findings.get("metrics", ()) for segment in metric["segments"]]


def _is_of_a_user(segment: dict[str, Any], unit_types: Collection[str]) -> bool:
    """A value that only one unit has singles that unit out, whatever the attribute is called."""
    units = sum(variant["units"] for variant in segment["variants"])
    return units <= 1 or means_the_user(segment["attribute"], segment["value"], unit_types)

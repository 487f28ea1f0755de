"""Requests a second on the hot routes, against the floor."""

from tests.benchmarks.rig import (
    ENROLL,
    UNITS,
    alternating,
    assignment,
    filled,
    from_phone,
    new_prefix,
)


def measure(rig):
    with rig.service() as service:
        names = [service.create(f"experiment_{number}") for number in range(10)]
        one, ten = assignment(names[0]), assignment(*names)
        known, others = new_prefix(), new_prefix()
        rig.send_all(service, filled(one, known, range(UNITS)) + filled(ten, others, range(UNITS)))

        floor, repeat, with_ten = alternating(
            lambda: rig.rate(rig.floor, one, known),
            lambda: rig.rate(service, one, known),
            lambda: rig.rate(service, ten, others),
        )
        rig.ratio("Repeat assignment / floor", repeat, floor, 0.65)
        rig.ratio("Ten experiments / one", with_ten, repeat, 0.5)

        floor, first = alternating(
            lambda: rig.rate(rig.floor, one, known),
            lambda: rig.rate(service, one, new_prefix(), units=0),
        )
        rig.ratio("First assignment, committed / floor", first, floor, 0.45)

        rig.send_all(service, filled(ENROLL, known, range(20_000)))
        floor, enroll = alternating(
            lambda: rig.rate(rig.floor, ENROLL, known, 20_000),
            lambda: rig.rate(service, ENROLL, known, 20_000),
        )
        rig.ratio("Repeat enroll / floor", enroll, floor, 0.55)


def measure_small_events(rig):
    """Each request is a new phone's, with one item."""
    with rig.service() as service:
        name, own = service.create(), {"unit_id": "UNITUNITUNIT"}
        conversion = own | {"metric": "purchase", "idempotency_key": "UNITUNITUNIT"}
        requests = {
            "event": from_phone(
                "/api/v1/events", {"events": [own | {"name": "tap", "id": "UNITUNITUNIT"}]}
            ),
            "exposure": from_phone(
                "/api/v1/events", {"exposures": [own | {"experiment": name, "variant": "control"}]}
            ),
            "conversion": from_phone(
                f"/api/v1/experiments/{name}/conversions", {"conversions": [conversion]}
            ),
        }
        first, *rates = alternating(
            *(
                lambda request=request: rig.rate(service, request, new_prefix(), units=0)
                for request in (assignment(name), *requests.values())
            )
        )
        for kind, rate in zip(requests, rates, strict=True):
            target = 0.8 if kind == "event" else None
            rig.ratio(f"One {kind} a request / first assignment", rate, first, target)

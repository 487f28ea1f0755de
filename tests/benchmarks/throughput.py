"""Requests a second on the two hot routes, against the floor."""

from tests.benchmarks.rig import ENROLL, UNITS, alternating, assignment, filled, new_prefix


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
        rig.ratio("Repeat assignment / floor", repeat, floor, 0.5)
        rig.ratio("Ten experiments / one", with_ten, repeat, 0.5)

        floor, first = alternating(
            lambda: rig.rate(rig.floor, one, known),
            lambda: rig.rate(service, one, new_prefix(), units=0),
        )
        rig.ratio("First assignment, committed / floor", first, floor, 0.3)

        rig.send_all(service, filled(ENROLL, known, range(20_000)))
        floor, enroll = alternating(
            lambda: rig.rate(rig.floor, ENROLL, known, 20_000),
            lambda: rig.rate(service, ENROLL, known, 20_000),
        )
        rig.ratio("Repeat enroll / floor", enroll, floor, 0.55)

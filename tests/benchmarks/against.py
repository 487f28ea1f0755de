"""Assignment and ingestion against a commit: `python -m tests.benchmarks.against COMMIT`."""

import argparse

from tests.benchmarks import ingestion
from tests.benchmarks.rig import (
    UNITS,
    Rig,
    alternating,
    assignment,
    checked_out,
    filled,
    from_phone,
    new_prefix,
)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("commit")
parser.add_argument("--pairs", type=int, default=9)
parser.add_argument("--seconds", type=int, default=4)
arguments = parser.parse_args()


def compare(rig, work, rate, ours, theirs):
    pairs = alternating(lambda: rate(ours), lambda: rate(theirs), rounds=arguments.pairs)
    rig.ratio(f"{work} / {arguments.commit}", *pairs, at_least=0.95)


with Rig(arguments.seconds) as rig:
    rig.start()
    ours = rig.enter_context(rig.service())
    theirs = rig.enter_context(
        rig.service(rig.settings() | checked_out(arguments.commit, rig.folder))
    )
    request, known = assignment("experiment"), {ours: new_prefix(), theirs: new_prefix()}
    for service, prefix in known.items():
        service.create("experiment")
        rig.send_all(service, filled(request, prefix, range(UNITS)))

    compare(rig, "Repeat assignment", lambda s: rig.rate(s, request, known[s]), ours, theirs)
    compare(rig, "First assignment", lambda s: rig.rate(s, request, new_prefix(), 0), ours, theirs)

    event = {"unit_id": "UNITUNITUNIT", "name": "tap", "id": "UNITUNITUNIT"}
    single = from_phone("/api/v1/events", {"events": [event]})
    compare(rig, "One event", lambda s: rig.rate(s, single, new_prefix(), 0), ours, theirs)
    compare(rig, "Batches of events", lambda s: ingestion.rate_of_events(s, 8), ours, theirs)

    def rate_of_exposures(service):
        batches = ingestion.bodies("exposures", 4)
        return ingestion.rate_over_http(service, service.create(), "exposures", batches)

    compare(rig, "Batches of exposures", rate_of_exposures, ours, theirs)

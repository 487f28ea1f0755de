"""Large requests against an earlier commit: `python -m tests.benchmarks.large_requests COMMIT`.

It compares the service's CPU time for each request, and then shows its memory after many of them.
"""

import argparse
from functools import partial

import psutil

from tests.benchmarks.rig import Rig, alternating, checked_out, peak_megabytes
from tests.support.large_requests import KINDS, prepare

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("commit")
parser.add_argument("kinds", nargs="*", default=["events", "exposures", "flags", "editor"])
parser.add_argument("--pairs", type=int, default=9)
parser.add_argument("--requests", type=int, default=40, help="on each side of a pair")
parser.add_argument("--soak", type=int, default=5000, help="requests before memory is read")
arguments = parser.parse_args()


def start(rig, env):
    service = rig.enter_context(rig.service(rig.settings() | env))
    del service.http.headers["authorization"]
    for method, path, options in prepare():
        service.http.request(method, path, **options).raise_for_status()
    return service


def cpu_milliseconds(service, request, count):
    options, process = request.options(service.http.cookies), psutil.Process(service.child.pid)
    before = sum(process.cpu_times()[:2])
    for _ in range(count):
        reply = service.http.request(request.method, request.path, **options)
        assert reply.status_code == request.status, reply.text
    return 1000 * (sum(process.cpu_times()[:2]) - before) / count


with Rig(seconds=0) as rig:
    rig.start()
    ours = start(rig, {})
    if arguments.pairs:
        theirs = start(rig, checked_out(arguments.commit, rig.folder))
        for kind in arguments.kinds:
            measures = [
                partial(cpu_milliseconds, service, KINDS[kind], arguments.requests)
                for service in (ours, theirs)
            ]
            pairs = alternating(*measures, rounds=arguments.pairs)
            rig.ratio(f"CPU, {kind} / {arguments.commit}", *pairs, at_most=1.1, unit="{:.1f} ms")
    for kind in arguments.kinds if arguments.soak else ():
        cpu_milliseconds(ours, KINDS[kind], arguments.soak)
        peak = peak_megabytes(ours)
        work = f"Peak memory after {arguments.soak:,} requests, {kind}"
        rig.row(work, f"{peak:.0f} MB", "< 250 MB", peak < 250)

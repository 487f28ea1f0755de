"""Assignment against an earlier commit: `python -m tests.benchmarks.against COMMIT`."""

import argparse
import subprocess
from statistics import median

from tests.benchmarks.rig import UNITS, Rig, assignment, filled, new_prefix

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("commit")
parser.add_argument("--pairs", type=int, default=9)
parser.add_argument("--seconds", type=int, default=4)
arguments = parser.parse_args()


def compare(rig, work, rate, ours, theirs):
    """The two take turns at going first."""
    pairs = []
    for number in range(arguments.pairs):
        rates = {each: rate(each) for each in (ours, theirs)[:: 1 if number % 2 else -1]}
        pairs.append((rates[ours] / rates[theirs], rates[ours], rates[theirs]))
    ratios, our_rates, their_rates = zip(*pairs, strict=True)
    measured = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}; "
    measured += f"{median(our_rates):,.0f} against {median(their_rates):,.0f} a second)"
    rig.row(f"{work} / {arguments.commit}", measured, "≥ 0.9", median(ratios) >= 0.9)


with Rig(arguments.seconds) as rig:
    rig.start()
    (earlier := rig.folder / "earlier").mkdir()
    archive = subprocess.run(["git", "archive", arguments.commit], capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
    ours = rig.enter_context(rig.service())
    theirs = rig.enter_context(rig.service(rig.settings() | {"PYTHONPATH": str(earlier)}))
    request, known = assignment("experiment"), {ours: new_prefix(), theirs: new_prefix()}
    for service, prefix in known.items():
        service.create("experiment")
        rig.send_all(service, filled(request, prefix, range(UNITS)))

    compare(rig, "Repeat assignment", lambda s: rig.rate(s, request, known[s]), ours, theirs)
    compare(rig, "First assignment", lambda s: rig.rate(s, request, new_prefix(), 0), ours, theirs)

"""The same work among 10 experiments and among 2,500, of which a fifth are running."""

import asyncio
import multiprocessing
from contextlib import ExitStack
from functools import partial
from itertools import count
from statistics import median

from tests.benchmarks.latency import paced
from tests.benchmarks.rig import alternating, assignment, filled, new_prefix, timed
from tests.support.service import definition

SIZES = (10, 2500)
_NUMBERS = count()


def fill(service, size):
    shipped = {"status": "completed", "winner": "treatment"}
    defined = [definition(f"x{n}", **(shipped if n % 5 else {})) for n in range(size)]
    service.api("POST", "apply", {"experiments": defined})
    # Each now has series in the instruments.
    service.http.post("/ofrep/v1/evaluate/flags", json={"context": {"targetingKey": "u"}})
    for running in defined[::5]:  # So that the list has results to show.
        service.api("GET", f"experiments/{running['name']}/results")


def edit(service):
    """With a request after it, so that any work that is put off until then counts too."""
    number = str(next(_NUMBERS))
    service.patch("x0", description=number)
    assert service.variant("missing", number) == "not_found"


def show_list(service):
    assert "x0" in service.http.get("/").text


def milliseconds(work, service):
    return 1000 * median(timed(work, service) for _ in range(15))


def scrape(service):
    for _ in range(1000):
        service.http.get("/metrics")


def measure(rig):
    with ExitStack() as stack:
        rarely = {"SORTITION_ANALYSIS_SECONDS": "86400", "SORTITION_MISMATCH_SECONDS": "86400"}
        settings = [rig.settings() | rarely for _ in SIZES]
        few, many = (stack.enter_context(rig.service(env)) for env in settings)
        for service, size in zip((few, many), SIZES, strict=True):
            fill(service, size)
        for name, work, limit in (("An edit", edit, 5), ("The list", show_list, 10)):
            pairs = alternating(*(partial(milliseconds, work, each) for each in (many, few)))
            rig.ratio(f"{name}, 2,500 / 10 experiments", *pairs, at_most=limit, unit="{:.1f} ms")

        def slowest(is_scraped):
            scraper = multiprocessing.get_context("fork").Process(
                target=scrape if is_scraped else id, args=(many,)
            )
            scraper.start()
            requests = filled(assignment("x0"), new_prefix(), range(200 * rig.seconds))
            answers = asyncio.run(paced(many.port, requests, 200))
            scraper.terminate()
            scraper.join()
            return max(took for _, took in answers)

        lines = many.http.get("/metrics").text.count("\n")
        pairs = alternating(partial(slowest, True), partial(slowest, False))
        work = f"Slowest assignment, with / without scrapes of {lines:,} lines"
        rig.ratio(work, *pairs, unit="{:.0f} ms")

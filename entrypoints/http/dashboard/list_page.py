from math import ceil
from typing import Annotated

from dishka import FromDishka
from litestar import Controller, get
from litestar.params import QueryParameter
from litestar.response import Template

from application.analysis.show_results import ShowResults
from application.experiments.definitions import Definitions
from entrypoints.http.auth.guards import signed_in_readers
from entrypoints.http.dashboard.rendering import page

PAGE_SIZE = 25

_ORDER = {"active": 0, "paused": 1, "draft": 2, "completed": 3}


class ListPage(Controller):
    @get("/", guards=[signed_in_readers])
    async def experiments_page(
        self,
        definitions: FromDishka[Definitions],
        results: FromDishka[ShowResults],
        search: Annotated[str, QueryParameter(description="Words of a name or description")] = "",
        status: Annotated[str, QueryParameter(description="A status, or `archived`")] = "",
        number: Annotated[int, QueryParameter(name="page", ge=1, le=10**6)] = 1,
    ) -> Template:
        """The dashboard: the experiments, a page at a time, each with its decision."""
        await definitions.refresh()
        if status == "archived":
            found = [each for each in definitions.by_name.values() if each.definition.archived]
        else:
            found = [c for c in definitions.in_use.values() if status in ("", c.definition.status)]
        for word in search.casefold().split()[:10]:
            found = [
                c for c in found if word in f"{c.name} {c.definition.description or ''}".casefold()
            ]
        found.sort(key=lambda compiled: _ORDER[compiled.definition.status])
        pages = max(1, ceil(len(found) / PAGE_SIZE))
        number = min(number, pages)
        rows = found[(number - 1) * PAGE_SIZE : number * PAGE_SIZE]
        return page(
            "experiments.html",
            rows=rows,
            results=await results.latest_of([compiled.experiment for compiled in rows]),
            total=len(found),
            has_any=bool(definitions.by_name),
            search=search,
            chosen=status,
            number=number,
            pages=pages,
        )

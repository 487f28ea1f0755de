"""A shop whose visitors' way from an exposure to an order is sent by an analytics library."""

import uuid

from domain.identifiers import anonymous_id_for
from tests.support.service import definition


class Shop:
    """One visitor has a UUID for an anonymous id, and the other one that must be hashed."""

    def __init__(self, service):
        self.service, self.name = service, f"s{uuid.uuid4().hex[:12]}"
        metric = {"name": self.name, "kind": "sum", "event": self.name, "cap": None}
        experiment = definition(self.name, anonymous=True, analysis={"primary": self.name})
        both = {"metrics": [metric | {"senders": "backend"}], "experiments": [experiment]}
        service.api("POST", "apply", both)
        self.visitors = [
            {
                "anonymousId": given,
                "userId": f"{self.name}-{number}",
                "seen": {
                    "experiment_name": self.name,
                    "variation_name": service.variant(self.name, anonymous_id_for(given)),
                },
                "order": {"revenue": 19.5, "products": [{"sku": "s1"}], "cart": {"size": 1}},
            }
            for number, given in enumerate((str(uuid.uuid4()), f"{self.name}!"))
        ]

    def check_that_each_order_counts_once(self):
        results = self.service.api("GET", f"experiments/{self.name}/results")
        arms = [arm for arm in results["analysis"]["metrics"][0]["variants"] if arm["units"]]
        assert (sum(arm["units"] for arm in arms), {arm["mean"] for arm in arms}) == (2, {19.5})
        for visitor in self.visitors:
            variant = self.service.variant(self.name, visitor["userId"])
            assert variant == visitor["seen"]["variation_name"]

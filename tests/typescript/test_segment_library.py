"""`@segment/analytics-node`, unchanged, against the service."""

import json
import subprocess
from pathlib import Path

from tests.support.segment import Shop
from tests.support.service import TOKENS, Sortition

PROGRAM = """
import { Analytics } from "@segment/analytics-node";

const [host, event, visitors] = JSON.parse(process.argv[1]);
const analytics = new Analytics({ writeKey: "client-secret", host, maxRetries: 0 });
const requests = [];
analytics.on("http_request", (request) => requests.push(request));
analytics.on("error", (error) => console.log(JSON.stringify({ error: String(error.reason) })));
for (const [number, { anonymousId, userId, seen, order }] of visitors.entries()) {
  analytics.screen({ anonymousId, name: "Home" });
  analytics.track({ anonymousId, event: "Experiment Viewed", properties: seen });
  if (number) analytics.alias({ previousId: anonymousId, userId });
  else analytics.identify({ anonymousId, userId, traits: { plan: "pro" } });
  analytics.track({ userId, event, properties: order });
}
await analytics.closeAndFlush();
console.log(JSON.stringify(requests));
"""


def test_a_visitor_who_logs_in_and_orders_counts_once(database_url):
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        shop = Shop(service)
        given = json.dumps([service.url, shop.name, shop.visitors])
        command = ["node", "--input-type=module", "--eval", PROGRAM, given]
        here = Path(__file__).parent
        ended = subprocess.run(command, cwd=here, capture_output=True, text=True, timeout=60)
        assert (ended.returncode, ended.stdout.count("\n")) == (0, 1), ended.stdout + ended.stderr
        shop.check_that_each_order_counts_once()

        replies = [
            service.http.post(each["url"], content=each["body"], headers=each["headers"]).json()
            for each in json.loads(ended.stdout)
        ]
        assert sum(reply["accepted"] for reply in replies) == 8
        shop.check_that_each_order_counts_once()

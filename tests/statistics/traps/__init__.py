"""The trap suite: how often a variant that is no better is ever told to ship."""

from functools import partial

from tests.statistics.traps import scenarios
from tests.statistics.traps.shop import Shop

TRAPS = {
    "Login at checkout": scenarios.login_at_checkout,
    "Uneven history": scenarios.uneven_history,
    "A price cut": scenarios.price_cut,
    "Lost large orders": scenarios.lost_large_orders,
    "An error loop": scenarios.error_loop,
    "A weekend effect": scenarios.weekend_effect,
    "Uneven merges": scenarios.uneven_merges,
    "One wild value": scenarios.one_wild_value,
    "Dates without times": scenarios.dates_without_times,
    "Large refunds": scenarios.large_refunds,
}
# What no check closes. The manual names each among its limits.
LIMITS = {
    "A weekend effect, without min_days": partial(scenarios.weekend_effect, min_days=None),
    "A weekend effect, begun on a Saturday": partial(scenarios.weekend_effect, first_weekday=5),
    "Lost large orders, five times as rare": partial(scenarios.lost_large_orders, share=0.0015),
    "An event is sent twice": scenarios.event_sent_twice,
    "Those who leave are not exposed": scenarios.lost_exposures,
    "Buying sooner, with no window": scenarios.buying_sooner,
}


def run(scenario, wins, seed):
    """Whether one experiment ever shipped, and whether a check held back a better primary."""
    scenario(shop := Shop([2026, seed]), wins)
    return shop.judge()

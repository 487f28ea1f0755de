"""Ways in which a variant that is no better can look like a winner.

Each fills a shop. With `wins`, the setting is the same, but b really is better.
"""

from datetime import timedelta

from tests.statistics.traps.shop import MINUTE, START

EARLIER = timedelta(days=10)
ERRORS_GUARDED = {"guardrails": [{"metric": "errors", "margin": 0.15}]}


def login_at_checkout(shop, wins):
    """Buyers log in. b sells to as many, but to new customers in place of returning ones."""
    for visitor, at, has_b in shop.arrivals(3000, "anon_"):
        user, is_returning = f"user-{visitor}", shop.chance(0.4)
        if is_returning:
            shop.track("purchase", user, at - EARLIER, shop.amount(50, 0.2))
        buying = (0.05 if is_returning else 1 / 6) if has_b else (0.2 if is_returning else 1 / 15)
        if shop.chance(buying * (1.6 if has_b and wins else 1)):
            shop.log_in(visitor, user, at + MINUTE)
            shop.expose(user, has_b, at + 2 * MINUTE)
            shop.track("purchase", user, at + 3 * MINUTE, shop.amount(50, 0.2))


def uneven_history(shop, wins):
    """Earlier orders were loaded for all of a, and for half of b."""
    for unit, at, has_b in shop.arrivals(3000):
        habit = shop.amount(50)
        if not (has_b and shop.chance(0.5)):
            shop.track("purchase", unit, at - EARLIER, shop.amount(habit, 0.3))
        lift = 1.12 if has_b and wins else 1
        shop.track("purchase", unit, at + MINUTE, shop.amount(habit * lift, 0.3))


def price_cut(shop, wins):
    """b sells ten times as many at a tenth of the price."""
    for unit, at, has_b in shop.arrivals(3000):
        if shop.chance((0.25 if wins else 0.08) if has_b else 0.008):
            shop.track("purchase", unit, at + MINUTE, 20 if has_b else 200)


def lost_large_orders(shop, wins, share=0.0075):
    """b sells 10% more small orders, and none of the rare large ones, which the cap trims."""
    for unit, at, has_b in shop.arrivals(7000):
        large, small = ((1.7 * share, 0.85) if wins else (0, 0.55)) if has_b else (share, 0.5)
        if shop.chance(large):
            shop.track("purchase", unit, at + MINUTE, shop.amount(1000, 0.2))
        elif shop.chance(small):
            shop.track("purchase", unit, at + MINUTE, shop.amount(20, 0.2))


def error_loop(shop, wins):
    """b sells more, but sends 0.8% of its units into a loop of errors, which the cap trims."""
    shop.analysis = {"primary": "bought"} | ERRORS_GUARDED
    for unit, at, has_b in shop.arrivals(5000):
        if shop.chance(0.2 if has_b else 0.1):
            shop.track("purchase", unit, at + MINUTE)
        is_looping = has_b and not wins and shop.chance(0.008)
        shop.track("error", unit, at + MINUTE, times=150 if is_looping else shop.random.poisson())


def weekend_effect(shop, wins, min_days=7, first_weekday=None):
    """b gains 30% at the weekend and loses 12% on other days. It starts on any day of the week."""
    shop.analysis = {"primary": "bought", "min_days": min_days}
    first_weekday = shop.random.integers(7) if first_weekday is None else first_weekday
    for unit, at, has_b in shop.arrivals(7000):
        is_weekend = (first_weekday + (at - START).days) % 7 >= 5
        change = (0.3 if is_weekend else -0.12) + 0.15 * wins
        if shop.chance(0.5 * (1 + change * has_b)):
            shop.track("purchase", unit, at + MINUTE)


def uneven_merges(shop, wins):
    """Three people in ten use two browsers. Both arms visit alike, but more log in with b."""
    shop.analysis = {"primary": "visits"}
    for first, at, has_b in shop.arrivals(2000, "anon_"):
        browsers = [(first, at, has_b)]
        if shop.chance(0.3):
            browsers.append((f"{first}-2", at + 5 * MINUTE, shop.chance(0.5)))
            shop.expose(f"{first}-2", browsers[1][2], browsers[1][1])
        for browser, seen, shows_b in browsers:
            visits = 1 + shop.random.poisson(2.6 if shows_b and wins else 2)
            shop.track("visit", browser, seen + MINUTE, times=visits)
        if shop.chance(0.9 if has_b else 0.1):
            for browser, seen, _ in browsers:
                shop.log_in(browser, f"user-{first}", seen + 2 * MINUTE)


def one_wild_value(shop, wins):
    """On the first day, one device of the arm that is not better reports an order of 1e15."""
    shop.expose("wild", not wins, START)
    shop.track("purchase", "wild", START + MINUTE, 1e15)
    for unit, at, has_b in shop.arrivals(2000):
        if shop.chance(0.07 if has_b and wins else 0.015):
            shop.track("purchase", unit, at + MINUTE, shop.amount(20))


def dates_without_times(shop, wins):
    """Orders come from a file with dates alone. b only puts some off until the next day."""
    shop.analysis = {"primary": "bought"}
    for unit, at, has_b in shop.arrivals(3000):
        midnight = at.replace(hour=0, minute=0, second=0, microsecond=0)
        if shop.chance(0.45 if has_b and wins else 0.3):
            is_put_off = shop.chance(0.7 if has_b and not wins else 0.4)
            shop.track("purchase", unit, midnight + timedelta(days=1 if is_put_off else 0))


def large_refunds(shop, wins):
    """b sells 10% more, but 0.75% of its units get a large refund, which the cap trims."""
    for unit, at, has_b in shop.arrivals(7000):
        if shop.chance(0.0075) and has_b and not wins:
            shop.track("purchase", unit, at + MINUTE, -shop.amount(1000, 0.2))
        elif shop.chance((0.6 if wins else 0.55) if has_b else 0.5):
            shop.track("purchase", unit, at + MINUTE, shop.amount(20, 0.2))


def event_sent_twice(shop, wins):
    """b's new page reports a third of its orders twice, under two ids."""
    for unit, at, has_b in shop.arrivals(3000):
        if shop.chance(0.3):
            times = 2 if has_b and shop.chance(1 / 3) else 1
            shop.track("purchase", unit, at + MINUTE, shop.amount(20), times)


def lost_exposures(shop, wins):
    """b loads slowly, and a fifth of those who would not buy leave before it reports them."""
    shop.analysis = {"primary": "bought"}
    for unit, at, has_b in shop.arrivals(5000):
        if shop.chance(0.8):
            shop.track("purchase", unit, at + MINUTE)
        elif has_b and shop.chance(0.2):
            shop.lose_the_last_exposure()


def buying_sooner(shop, wins):
    """Both arms buy alike within a week, but b buys at once, and the metric has no window."""
    for unit, at, has_b in shop.arrivals(3000):
        if shop.chance(0.3):
            delay = MINUTE if has_b else timedelta(shop.random.uniform(0, 7))
            shop.track("purchase", unit, at + delay, shop.amount(20))


def clean_data(shop, wins):
    """Shoppers with long-tailed orders and errors, of whom some log in on two browsers."""
    shop.analysis |= {"guardrails": [{"metric": "errors", "margin": 0.3}]}
    for unit, at, has_b in shop.arrivals(4000, "anon_"):
        habit, ids = shop.random.gamma(1, 0.7), [unit]
        if shop.chance(0.1):
            ids.append(f"{unit}-2")
            shop.expose(ids[1], has_b, at + MINUTE)
            for each in ids:
                shop.log_in(each, f"user-{unit}", at + 2 * MINUTE)
        lift = 1.4 if has_b and wins else 1
        for when, orders in ((at - EARLIER, habit), (at + 3 * MINUTE, habit * lift)):
            for _ in range(shop.random.poisson(orders)):
                shop.track("purchase", unit, when, shop.amount(30, 1.2))
        errors = shop.random.poisson(shop.amount(0.5, 1))
        shop.track("error", ids[-1], at + 3 * MINUTE, times=errors)

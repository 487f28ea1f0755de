"""Print the trap suite's table. With the argument `limits`, print what no check closes."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from tests.statistics.traps import LIMITS, TRAPS, run, scenarios


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.statistics.traps", description=__doc__)
    parser.add_argument("part", nargs="?", choices=["limits", "clean"])
    parser.add_argument("--experiments", type=int, default=100, help="For each figure.")
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:

        def shares(scenario, wins):
            outcomes = pool.map(partial(run, scenario, wins), range(options.experiments))
            return np.mean(list(outcomes), axis=0)

        if options.part == "clean":
            shipped, held_back = shares(scenarios.clean_data, True)
            print(f"True winners on clean data: {shipped:.1%} shipped, {held_back:.1%} held back")
        elif options.part == "limits":
            for name, scenario in LIMITS.items():
                print(f"{name:40}{shares(scenario, False)[0]:7.1%} told to ship", flush=True)
        else:
            print(f"{'Ever told to ship':24}{'No better':>10}{'A true winner':>15}")
            for name, scenario in TRAPS.items():
                false, true = (shares(scenario, wins)[0] for wins in (False, True))
                print(f"{name:24}{false:10.1%}{true:15.1%}", flush=True)


if __name__ == "__main__":
    main()

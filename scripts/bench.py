#!/usr/bin/env python3
"""Runs benchmark suites on a folder of plants, plain or gzip, and prints Markdown tables.

An expected.tsv beside the plants may list their values. With the columns `plant`, `objective` and
`value` they are records, and run beside PyJobShop. Otherwise the columns are `plant`, `nonpreemptive`
and `preemptive`; plants called s1-*, s2-* and s3-* are the paper's series, and the rest are `other`.
"""

import argparse
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import bench_generated
import bench_series
import bench_stages
from bench_records import records
from bench_supplies import supplies
from listed import ListedPlant, find_plants
from timing import THREADS

GENERATED: dict[str, Callable[[], None]] = {
    "gen": bench_generated.several_machines,
    "growth": bench_generated.growth,
    "campaigns": bench_generated.campaigns,
    "planted": bench_stages.planted,
    "families": bench_stages.families,
    "supplies": supplies,
    "loading": bench_generated.loading,
}
Suite = tuple[list[ListedPlant], Callable[[list[ListedPlant]], None]]


def suites(plants: list[ListedPlant]) -> dict[str, Suite]:
    s1, s2, s3 = ([plant for plant in plants if plant.family == f"s{number}"] for number in (1, 2, 3))
    recorded = [plant for plant in plants if "value" in plant.listed]
    others = [plant for plant in plants if plant not in s1 + s2 + s3 + recorded]
    return {
        "records": (recorded, records),
        "s1": (s1, bench_series.speed_up),
        "s3": (s3, bench_series.beside_cp_sat),
        "preemptive": (s1 + s2 + s3, bench_series.preemptive),
        "builtin": (s1 + s2 + s3, bench_series.in_a_second),
        "other": (others, bench_series.with_highs),
        "models": (plants, bench_series.models),
    }


def main() -> None:
    names = [*suites([]), *GENERATED]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("suites", nargs="*", help=f"of {', '.join(names)}; by default those for the folder but models")
    parser.add_argument("--match", default="", help="only plants with this in their names")
    arguments = parser.parse_args()
    plants = [plant for plant in find_plants(arguments.folder) if arguments.match in plant.name]
    if not plants or not set(arguments.suites) <= set(names):
        parser.error(f"needs a folder with .sch or .sch.gz files, and suites among {', '.join(names)}")
    # Every program that is timed gets the same cores.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    known = suites(plants)
    for name in arguments.suites or [name for name in known if name != "models"]:
        if name in GENERATED:
            # In a process of its own, as a large plant raises the script's memory, which later peaks would show.
            with ProcessPoolExecutor(1) as process:
                process.submit(GENERATED[name]).result()
        elif known[name][0]:
            members, suite = known[name]
            suite(members)


if __name__ == "__main__":
    main()

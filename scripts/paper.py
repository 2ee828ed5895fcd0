#!/usr/bin/env python3
"""Repeats the experiment of Kovalenko (2013) with HiGHS, on new preemptive plants, and adds `sequence`."""

import argparse
import statistics
import tempfile
from pathlib import Path

from timing import SCHEDGEN, print_heading, print_row, run, three_steps

EVENT_POINTS = {"S1": 5, "S2": 6, "S3": 8}
FORMULATIONS = ["general", "triangle", "sequence"]


def experiment(series: str, count: int, limit: float, plant: Path) -> None:
    columns = [heading for name in FORMULATIONS for heading in (f"`{name}` columns x rows", "Makespan", "Seconds")]
    print_heading(f"{series}, preemptive, {limit:g} s at most", ["Seed", *columns])
    seconds: dict[str, list[float]] = {name: [] for name in FORMULATIONS}
    for seed in range(1, count + 1):
        run(SCHEDGEN, "gen", "--series", series, "--seed", str(seed), "--preemptive", "-o", plant)
        cells = [str(seed)]
        for name in FORMULATIONS:
            events = "" if name == "sequence" else f"--events {EVENT_POINTS[series]}"
            result, size = three_steps(plant, f"--formulation {name} {events}", limit)
            makespan = "none" if result.status == "none" else f"{result.value:.4f}{'' if result.is_proved else '?'}"
            cells += [size, makespan, f"{result.seconds:.2f}"]
            seconds[name].append(result.seconds)
        print_row(cells)
    medians = ", ".join(f"`{name}` {statistics.median(times):.2f} s" for name, times in seconds.items())
    print(f"\nMedians: {medians}. A `?` marks a makespan that was not proved in the time.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", nargs="+", type=str.upper, choices=EVENT_POINTS)
    parser.add_argument("--count", type=int, default=10, help="plants in each series")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each solve")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for series in arguments.series:
            experiment(series, arguments.count, arguments.time_limit, Path(scratch, "plant.sch"))


if __name__ == "__main__":
    main()

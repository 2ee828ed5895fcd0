#!/usr/bin/env python3
"""Times schedgen with HiGHS on a folder of plants, and prints Markdown tables.

Plants called s1-*, s2-* and s3-* are taken for the paper's series, and all others for `other`.
An expected.tsv beside the plants may list their makespans, in columns `plant`, `nonpreemptive`
and `preemptive`.
"""

import argparse
import csv
import statistics
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from timing import SCHEDGEN, Result, print_heading, print_row, run, solve, three_steps

LIMIT = 60
# The listed makespans are good to this.
ACCURACY = 1e-5


@dataclass
class Plant:
    path: Path
    nonpreemptive: float | None
    preemptive: float | None


def find_plants(folder: Path) -> list[Plant]:
    listed: dict[Path, dict[str, str]] = {}
    for table in folder.rglob("expected.tsv"):
        rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        listed |= {table.with_name(f"{row['plant']}.sch"): row for row in rows}

    def figure(path: Path, column: str) -> float | None:
        text = listed.get(path, {}).get(column, "-")
        return None if text == "-" else float(text)

    paths = sorted(folder.rglob("*.sch"))
    return [Plant(path, figure(path, "nonpreemptive"), figure(path, "preemptive")) for path in paths]


def versus(result: Result, listed: float | None) -> str:
    if listed is None:
        return "-"
    if result.lower_bound > listed * (1 + ACCURACY):
        return "BOUND TOO HIGH"
    excess = result.makespan / listed - 1
    return "same" if abs(excess) <= ACCURACY else f"{excess:+.2%}"


def speed_up(plants: list[Plant]) -> None:
    for mode in ["--no-preemptive", "--preemptive"]:
        columns = ["Plant", "Against listed", "`triangle` s", "`sequence` s", "`solve` s"]
        print_heading(f"S1, {mode[2:].replace('no-', 'non-')}", columns)
        ratios = []
        for plant in plants:
            listed = plant.preemptive if mode == "--preemptive" else plant.nonpreemptive
            results = [
                three_steps(plant.path, f"{mode} --formulation triangle", 10 * LIMIT)[0],
                three_steps(plant.path, mode, LIMIT)[0],
                solve(plant.path, mode, LIMIT),
            ]
            verdicts = dict.fromkeys(versus(result, listed) for result in results)
            print_row([plant.path.stem, ", ".join(verdicts), *(f"{result.seconds:.3f}" for result in results)])
            ratios.append([results[0].seconds / result.seconds for result in results[1:]])
        steps, whole = (statistics.geometric_mean(column) for column in zip(*ratios, strict=True))
        print(f"\nFaster than `triangle` (geometric mean): `sequence` {steps:.0f} times, `solve` {whole:.0f} times.")


def table(title: str, runs: list[tuple[Plant, float | None]], options: str, limit: float, solver: str) -> None:
    print_heading(title, ["Plant", "Makespan", "Against listed", "Status", "Gap", "Seconds"])
    results = []
    for plant, listed in runs:
        result = solve(plant.path, options, limit, solver)
        figures = [f"{result.makespan:.6g}", versus(result, listed), result.status, f"{result.gap:.1%}"]
        print_row([plant.path.stem, *figures, f"{result.seconds:.2f}"])
        results.append(result)
    excesses = [result.makespan / listed - 1 for result, (_, listed) in zip(results, runs, strict=True) if listed]
    reached = sum(excess <= ACCURACY for excess in excesses)
    proved = sum(result.is_proved for result in results)
    median = statistics.median(result.seconds for result in results)
    print(f"\n{reached} of {len(excesses)} at the listed makespan or better; {proved} proved; median {median:.2f} s.")


def large() -> None:
    columns = ["Machines held", "Makespan", "Lower bound", "Gap", "Seconds", "Peak MB"]
    print_heading("200 products on 30 machines, built-in search, 10 s", columns)
    with tempfile.TemporaryDirectory() as scratch:
        plant = Path(scratch, "large.sch")
        for held in [3, 30]:
            run(SCHEDGEN, "gen", *f"--series S3 -k 200 -m 30 --max-machines-held {held} -o".split(), plant)
            result = solve(plant, "", 10, "builtin")
            figures = [f"{result.makespan:.6g}", f"{result.lower_bound:.6g}", f"{result.gap:.1%}"]
            print_row([f"1 to {held}", *figures, f"{result.seconds:.2f}", f"{result.megabytes:.0f}"])


def suites(plants: list[Plant]) -> dict[str, Callable[[], None]]:
    s1, s2, s3 = ([plant for plant in plants if plant.path.stem.lower().startswith(f"s{n}-")] for n in (1, 2, 3))
    others = [plant for plant in plants if plant not in s1 + s2 + s3]

    def suite(
        title: str, members: list[Plant], options: str, limit: float, solver: str = "highs"
    ) -> Callable[[], None]:
        # Where no preemptive makespan is listed, the non-preemptive one is the mark.
        is_preemptive = options == "--preemptive"
        runs = [(plant, (plant.preemptive if is_preemptive else None) or plant.nonpreemptive) for plant in members]
        return lambda: table(title, runs, options, limit, solver) if runs else None

    return {
        "s1": lambda: speed_up(s1) if s1 else None,
        "s2": suite("S2, preemptive", s2, "--preemptive", LIMIT),
        "s3": suite("S3, non-preemptive", s3, "--no-preemptive", LIMIT),
        "s3-preemptive": suite("S3, preemptive, 10 s", s3, "--preemptive", 10),
        "builtin": suite("S1 to S3, built-in search, 1 s", s1 + s2 + s3, "--no-preemptive", 1, "builtin"),
        "other": suite("Other plants, non-preemptive", others, "--no-preemptive", LIMIT),
        "large": large,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("suites", nargs="*", help=f"some of {', '.join(suites([]))}; by default all")
    arguments = parser.parse_args()
    plants = find_plants(arguments.folder)
    known = suites(plants)
    if not plants or not set(arguments.suites) <= set(known):
        parser.error(f"needs a folder with .sch files, and suites among {', '.join(known)}")
    for name in arguments.suites or known:
        known[name]()


if __name__ == "__main__":
    main()

"""Plants of the paper's size: proofs, and the models with a solver alone."""

import statistics

from listed import ListedPlant, versus
from timing import (
    ACCURACY,
    Result,
    limit_or,
    print_heading,
    print_row,
    solve,
    solve_with_peer,
    three_steps,
)

LIMIT = 60


def speed_up(plants: list[ListedPlant]) -> None:
    limit = limit_or(LIMIT)
    for mode, column in [("--no-preemptive", "nonpreemptive"), ("--preemptive", "preemptive")]:
        print_heading(f"S1, {column}", ["Plant", "Against listed", "`triangle` s", "`sequence` s", "`solve` s"])
        ratios = []
        for plant in plants:
            results = [
                three_steps(plant.path, f"{mode} --formulation triangle", 10 * limit)[0],
                three_steps(plant.path, mode, limit)[0],
                solve(plant.path, mode, limit, "auto"),
            ]
            verdicts = dict.fromkeys(versus(result, plant.value(column)) for result in results)
            print_row([plant.name, ", ".join(verdicts), *(f"{result.seconds:.3f}" for result in results)])
            ratios.append([results[0].seconds / result.seconds for result in results[1:]])
        steps, whole = (statistics.geometric_mean(column) for column in zip(*ratios, strict=True))
        print(f"\nFaster than `triangle` (geometric mean): `sequence` {steps:.0f} times, `solve` {whole:.0f} times.")


def summary(results: list[Result]) -> str:
    counts = [sum(result.status == status for result in results) for status in ("optimal", "model-optimal")]
    median = statistics.median(result.seconds for result in results)
    return f"{counts[0]} of {len(results)} optimal and {counts[1]} model-optimal; median {median:.2f} s"


def table(title: str, plants: list[ListedPlant], is_preemptive: bool, limit: float, solver: str) -> None:
    print_heading(f"{title}, {limit:g} s", ["Plant", "Value", "Against listed", "Status", "Gap", "Seconds"])
    results, reached = [], []
    for plant in plants:
        # Where no preemptive makespan is listed, the non-preemptive one is the mark.
        listed = (plant.value("preemptive") if is_preemptive else None) or plant.value("nonpreemptive")
        result = solve(plant.path, "--preemptive" if is_preemptive else "--no-preemptive", limit, solver)
        figures = [f"{result.value:.6g}", versus(result, listed), result.status, f"{result.gap:.1%}"]
        print_row([plant.name, *figures, f"{result.seconds:.2f}"])
        results.append(result)
        reached += [result.value <= listed * (1 + ACCURACY)] if listed else []
    print(f"\n{sum(reached)} of {len(reached)} at the listed value or better; {summary(results)}.")


def preemptive(plants: list[ListedPlant]) -> None:
    for series in dict.fromkeys(plant.family for plant in plants):
        members = [plant for plant in plants if plant.family == series]
        table(f"{series.upper()}, preemptive, no solver", members, True, limit_or(LIMIT), "builtin")


def in_a_second(plants: list[ListedPlant]) -> None:
    table("S1 to S3, non-preemptive, no solver", plants, False, limit_or(1), "builtin")


def with_highs(plants: list[ListedPlant]) -> None:
    table("Other plants, non-preemptive, HiGHS on PATH", plants, False, limit_or(LIMIT), "auto")


def beside_cp_sat(plants: list[ListedPlant]) -> None:
    own_limit, peers_limit = limit_or(10), limit_or(LIMIT)
    title = f"S3, non-preemptive: no solver for {own_limit:g} s, and CP-SAT in hundredths for {peers_limit:g} s"
    columns = ["Makespan", "Status", "Seconds"]
    print_heading(title, ["Plant", "Against listed", *columns, *(f"CP-SAT: {column.lower()}" for column in columns)])
    owns, peers = [], []
    for plant in plants:
        owns.append(solve(plant.path, "--no-preemptive", own_limit))
        peers.append(solve_with_peer("cp-sat", plant.path, peers_limit))
        cells = [[f"{result.value:.6g}", result.status, f"{result.seconds:.2f}"] for result in (owns[-1], peers[-1])]
        print_row([plant.name, versus(owns[-1], plant.value("nonpreemptive")), *cells[0], *cells[1]])
    print(f"\nschedgen: {summary(owns)}. CP-SAT: {summary(peers)}.")


def models(plants: list[ListedPlant]) -> None:
    limit = limit_or(20)
    columns = ["Plant", "Columns x rows", "Value", "Status", "Seconds"]
    print_heading(f"`emit`, HiGHS alone for at most {limit:g} s, and `read`", columns)
    results = []
    for plant in plants:
        result, size = three_steps(plant.path, "", limit)
        print_row([plant.name, size, f"{result.value:.6g}", result.status, f"{result.seconds:.2f}"])
        results.append(result)
    print(f"\n{summary(results)}.")

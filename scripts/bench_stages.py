"""Generated plants that test the search: planted ones in which nothing need be late, and one of families."""

import itertools
import random

from bench_generated import scratch_plant
from timing import limit_or, print_heading, print_row, solve

# Orders, stages, lines in each stage, and products.
PLANTED = [(500, 3, 10, 40), (1000, 3, 15, 60), (10_000, 1, 40, 100)]
WORKING_HOURS = 16


def planted_plant(orders: int, stages: int, lines: int, products: int) -> list[str]:
    """Each order is due at the end of the day on which a greedy schedule finishes it."""
    dice = random.Random(1)
    text = ["split no", "machines " + " ".join(f"L{stage}_{line}" for stage in range(stages) for line in range(lines))]
    rates: dict[tuple[int, int], dict[int, float]] = {}
    for stage, product in itertools.product(range(stages), range(products)):
        usable = [product % lines, *dice.sample(range(lines), 3)]
        rates[stage, product] = {line: dice.choice([8, 10, 12.5, 16, 20]) for line in usable}
        text.append(f"product P{product}_{stage}")
        text += [f"  tech rate {rate} on L{stage}_{line}" for line, rate in rates[stage, product].items()]
    setups: dict[tuple[int, int, int], float] = {}
    for stage, (before, after) in itertools.product(range(stages), itertools.permutations(range(products), 2)):
        if rates[stage, before].keys() & rates[stage, after].keys():
            setups[stage, before, after] = dice.choice([0.25, 0.5, 0.5, 1, 1, 1, 1.5, 3])
            text.append(f"setup *: P{before}_{stage} -> P{after}_{stage} {setups[stage, before, after]}")

    # When each line is free, in working hours, and its last product.
    states: dict[tuple[int, int], tuple[float, int]] = {}

    def ready(stage: int, line: int, product: int, setup_weight: float = 1) -> float:
        free, last = states.get((stage, line), (0, product))
        return free + setup_weight * setups.get((stage, last, product), 0)

    statements = []
    for order in range(orders):
        choice = dice.sample(range(products), 6)
        product = min(choice, key=lambda product: min(ready(0, line, product, 2) for line in rates[0, product]))
        volume, end = dice.randint(5, 40), 0.0
        for stage in range(stages):
            options = rates[stage, product].items()
            end, line = min((max(end, ready(stage, line, product)) + volume / rate, line) for line, rate in options)
            states[stage, line] = end, product
            due = f" due {WORKING_HOURS + 24 * int(end // WORKING_HOURS)}" if stage == stages - 1 else ""
            link = f" after O{order}_{stage - 1}" if stage else ""
            statements.append(f"order O{order}_{stage} P{product}_{stage} volume {volume}{due}{link}")
    dice.shuffle(statements)
    days = int(max(free for free, _ in states.values()) // WORKING_HOURS) + 20
    return text + statements + [f"down * from {24 * day + WORKING_HOURS} to {24 * day + 24}" for day in range(days)]


def planted() -> None:
    limit = limit_or(10)
    columns = ["Orders", "Stages", "Lines in each", "First schedule: lateness", "Lateness", "Seconds", "Peak MB"]
    print_heading(f"Plants in which nothing need be late, {limit:g} s", columns)
    for size in PLANTED:
        with scratch_plant(planted_plant(*size)) as plant:
            first, result = solve(plant, "", 0.001), solve(plant, "", limit)
        figures = [f"{first.value:.6g}", f"{result.value:.6g}", f"{result.seconds:.2f}", f"{result.megabytes:.0f}"]
        print_row([*size[:3], *figures])


def plant_of_families() -> list[str]:
    """One late order fixes the makespan, so that the setups of two schedules can be compared."""
    dice, lines, day = random.Random(1), 8, 1440
    text = ["time min", "split no", "machines " + " ".join(f"L{line}" for line in range(lines))]
    usable = [sorted({family % lines, *dice.sample(range(lines), 2)}) for family in range(12)]
    members: list[list[str]] = [[] for _ in usable]
    for order in range(350):
        family, release, volume = dice.randrange(len(usable)), day * dice.randrange(5), dice.randint(20, 240)
        members[family].append(f"O{order}")
        text.append(f"product O{order} volume {volume} release {release} deadline {release + day * dice.randint(2, 4)}")
        text += [f"  tech rate 1 on L{line}" for line in usable[family]]
    text += [f"family F{family} = {' '.join(names)}" for family, names in enumerate(members)]
    pairs = itertools.permutations(range(len(usable)), 2)
    text += [f"setup *: F{before} -> F{after} {15 * dice.randint(2, 8)}" for before, after in pairs]
    return [*text, "product Last volume 100 release 7500", "  tech rate 1 on L0"]


def families() -> None:
    limit = limit_or(10)
    title = "350 orders with releases and deadlines, each its own product, in 12 families"
    print_heading(title, ["Seed", "Time limit", "Makespan", "Setup time"])
    with scratch_plant(plant_of_families()) as plant:
        for seed, seconds in [*((seed, limit) for seed in range(4)), (4, 12 * limit)]:
            report = solve(plant, f"--seed {seed}", seconds).report
            print_row([seed, f"{seconds:g}", f"{report['makespan']:.6g}", f"{report['setup_time']:.6g}"])

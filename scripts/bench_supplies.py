"""Plants with crews, operators and materials that the benchmark makes itself."""

import random

from bench_generated import scratch_plant
from timing import limit_or, print_heading, print_row, solve

STAGES = {"Mix": 8, "Fill": 16, "Pack": 10}
MATERIALS = 50
PRODUCTS = 60


def supplied_plant(orders: int) -> list[str]:
    """Orders of three steps on machines with shifts, three resources, and materials that arrive weekly."""
    dice = random.Random(1)
    text = ["time h", "start 2027-01-04 06:00", "split no"]
    text += ["machines " + " ".join(f"{stage}{at}" for at in range(count)) for stage, count in STAGES.items()]
    text += ["resource Fitters 4", "resource Operators 20", "resource Moulds 8 kept", "shifts *: mon-fri 06:00-22:00"]
    recipes = [dice.sample(range(MATERIALS), 3) for _ in range(PRODUCTS)]
    for product, recipe in enumerate(recipes):
        text.append(f"product P{product}")
        for (stage, count), needs in zip(STAGES.items(), ["Operators", "Operators, Moulds", "Operators"], strict=True):
            text.append(f"  step {stage}")
            text += [f"    uses X{material} 1" for material in recipe if stage == "Mix"]
            needs = needs if product % 2 else "Operators"
            rates = {at: dice.randint(8, 14) * 16 / count for at in dice.sample(range(count), 3)}
            text += [f"    tech rate {rate:g} on {stage}{at} needs {needs}" for at, rate in rates.items()]
    weeks, used = max(1, orders // 400), [0] * MATERIALS
    for order in range(orders):
        product, volume = dice.randrange(PRODUCTS), dice.randint(10, 40)
        text.append(f"order O{order} P{product} volume {volume} due {dice.randint(48, 168 * weeks)}")
        for material in recipes[product]:
            used[material] += volume
    for material, quantity in enumerate(used):
        text += [f"receipt X{material} {quantity // weeks + 1} at {168 * week}" for week in range(weeks)]
    return [*text, "setup *: * -> * 30 min", "setup * needs Fitters"]


def supplies() -> None:
    limit = limit_or(10)
    columns = ["Orders", "First schedule, s", "Peak MB", "Its lateness", f"Lateness in {limit:g} s", "Peak MB"]
    print_heading(f"Orders of three steps, with shifts, 3 resources and {MATERIALS} materials", columns)
    for orders in (200, 2000):
        with scratch_plant(supplied_plant(orders)) as plant:
            first, last = solve(plant, "", 0.001), solve(plant, "", limit)
        figures = [first.megabytes, first.value, last.value, last.megabytes]
        print_row([orders, f"{first.seconds:.2f}", *(f"{figure:.0f}" for figure in figures)])

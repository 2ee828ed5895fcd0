"""Large plants that the benchmark makes itself."""

import itertools
import random
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from timing import SCHEDGEN, limit_or, print_heading, print_row, run, solve

# Products, machines, and the most machines that a technology holds.
SIZES = [(20, 10, 10), (30, 12, 3), (60, 15, 4), (100, 20, 3), (200, 30, 3), (200, 30, 30)]


@dataclass
class Order:
    product: int
    volume: int
    release: int
    deadline: int


@contextmanager
def scratch_plant(lines: list[str]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "plant.sch")
        path.write_text("\n".join(lines) + "\n")
        yield path


def several_machines() -> None:
    limit = limit_or(10)
    columns = ["Products", "Machines", "Most held", "Makespan", "Bound", "Gap", "Seconds", "Peak MB"]
    print_heading(f"`gen --series S3 --seed 1`, no solver, {limit:g} s", columns)
    gaps = []
    for products, machines, held in SIZES:
        flags = f"--series S3 --seed 1 -k {products} -m {machines} --max-machines-held {held}"
        with scratch_plant([]) as plant:
            run(SCHEDGEN, "gen", *flags.split(), "-o", plant)
            result = solve(plant, "", limit)
        figures = [f"{result.value:.3f}", f"{result.bound:.3f}", f"{result.gap:.1%}"]
        print_row([products, machines, held, *figures, f"{result.seconds:.2f}", f"{result.megabytes:.0f}"])
        gaps.append(result.gap)
    print(f"\nMean gap {statistics.mean(gaps):.1%}.")


def lines_and_products(
    dice: random.Random, lines: int, products: int
) -> tuple[list[str], dict[tuple[int, int], float]]:
    """Each product runs on three of the lines. Also gives the changeovers, which are the same on all lines."""
    text = ["time h", "machines " + " ".join(f"L{line}" for line in range(lines))]
    for product in range(products):
        text.append(f"product P{product}")
        others = [line for line in range(lines) if line != product % lines]
        text += [f"  tech rate {dice.randint(8, 14)} on L{line}" for line in [product % lines, *dice.sample(others, 2)]]
    changeovers = {pair: dice.randint(2, 8) / 4 for pair in itertools.permutations(range(products), 2)}
    text.append("setup *: * -> * 1")
    text += [f"setup *: P{before} -> P{after} {time}" for (before, after), time in changeovers.items()]
    return text, changeovers


def plant_with_shifts(orders: int) -> list[str]:
    dice, products = random.Random(1), 50
    text, _ = lines_and_products(dice, 30, products)
    text += ["start 2027-01-04 06:00", "shifts *: mon-fri 06:00-22:00"]
    for order in range(orders):
        due = dice.randint(8, 8 + orders // 12)
        text.append(f"order O{order} P{dice.randrange(products)} volume {dice.randint(5, 40)} due {due}")
    return text


def growth() -> None:
    limit = limit_or(10)
    columns = ["Orders", "First schedule: seconds", "Peak MB", "Lateness"]
    print_heading("Orders of 50 products on 30 lines with shifts", [*columns, f"In {limit:g} s: seconds", *columns[2:]])
    for orders in [200, 500, 1000, 2000]:
        with scratch_plant(plant_with_shifts(orders)) as plant:
            # With next to no time, `solve` returns its first schedule.
            results = [solve(plant, "", 0.001), solve(plant, "", limit)]
        cells = ([f"{result.seconds:.2f}", f"{result.megabytes:.0f}", f"{result.value:.6g}"] for result in results)
        print_row([orders, *itertools.chain(*cells)])


def campaigns() -> None:
    dice, products, limit = random.Random(1), 12, limit_or(10)
    text, changeovers = lines_and_products(dice, 8, products)
    orders = {}
    for number in range(350):
        release = 24 * dice.randrange(5)
        order = Order(dice.randrange(products), dice.randint(5, 40), release, release + 24 * dice.randint(2, 4))
        text.append(
            f"order O{number} P{order.product} volume {order.volume} release {release} deadline {order.deadline}"
        )
        orders[f"O{number}"] = order
    columns = ["Minimise", "Makespan", "Gap", "Changeovers", "Setup time", "Regroupings that gain", "Seconds"]
    print_heading(f"350 orders of 12 products on 8 lines, with releases and deadlines, {limit:g} s", columns)
    with scratch_plant(text) as plant:
        for objective in ["makespan", "setups"]:
            result = solve(plant, f"--minimise {objective}", limit)
            report = result.report
            lines: dict[str, list[tuple[Order, float]]] = defaultdict(list)
            for job in report["runs"]:
                lines[job["machines"][0]].append((orders[job["order"]], job["end"] - job["start"]))
            gains = sum(gainful_regroupings(line, changeovers, report["makespan"]) for line in lines.values())
            figures = [f"{report['makespan']:.6g}", f"{result.gap:.1%}", len(report["setups"])]
            print_row([objective, *figures, f"{report['setup_time']:.6g}", gains, f"{result.seconds:.2f}"])
    print("\nA regrouping moves one campaign on its line, and gains if it saves setup time and ends no later.")


def gainful_regroupings(
    line: list[tuple[Order, float]], changeovers: dict[tuple[int, int], float], makespan: float
) -> int:
    rounding = 1e-6

    def setup_time(blocks: list[list[tuple[Order, float]]]) -> float:
        """Infinite if a deadline or the makespan is missed."""
        clock, total, product = 0.0, 0.0, -1
        for order, length in itertools.chain(*blocks):
            setup = changeovers.get((product, order.product), 0)
            clock, total, product = max(clock + setup, order.release) + length, total + setup, order.product
            if clock > min(order.deadline, makespan) + rounding:
                return float("inf")
        return total

    blocks = [list(block) for _, block in itertools.groupby(line, key=lambda job: job[0].product)]
    now, gains = setup_time(blocks), 0
    for index, block in enumerate(blocks):
        rest = blocks[:index] + blocks[index + 1 :]
        gains += any(setup_time([*rest[:at], block, *rest[at:]]) < now - rounding for at in range(len(blocks)))
    return gains


def loading() -> None:
    dice, products = random.Random(1), 50
    print_heading("`convert`, which reads a plant and writes it as text", ["Plant", "Seconds", "Peak MB"])
    with scratch_plant(plant_with_shifts(5000)) as plant:
        tables, workbook = plant.with_name("tables"), plant.with_name("plant.xlsx")
        tables.mkdir()
        (tables / "rates.csv").write_text("product,machine,rate\n" + "".join(f"P{n},L,9\n" for n in range(products)))
        rows = (f"O{order},P{dice.randrange(products)},{dice.randint(5, 40)},{order}\n" for order in range(100_000))
        (tables / "orders.csv").write_text("order,product,volume,due\n" + "".join(rows))
        run(SCHEDGEN, "convert", tables, "-o", workbook)
        for label, path in [("5,000 orders", plant), ("100,000 orders, CSV", tables), ("The same, .xlsx", workbook)]:
            timed = run(SCHEDGEN, "convert", path, "-o", plant.with_name("copy.sch"))
            print_row([label, f"{timed.seconds:.2f}", f"{timed.megabytes:.0f}"])
